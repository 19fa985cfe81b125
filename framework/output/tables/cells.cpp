#include "output/tables/cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/json/json.hpp"

namespace pathwise {
namespace {

// The entries of a field that is an object. The first has the field's own column.
Headers parts_of(const Field& field) {
  if (field.kind == Field::Kind::difference) {
    return {"mean", "se", "p", "significant"};
  }
  return field.kind == Field::Kind::bound ? Headers{"mean", "se"} : Headers{};
}

TidyRow cells_of(const Field& field, const Json& json) {
  const Json& value = entry_at(json, field.path);
  switch (field.kind) {
    case Field::Kind::text:
    case Field::Kind::verdict:
      return {cell(value)};
    case Field::Kind::word:
      return {word_cell(value)};
    case Field::Kind::bound:
    case Field::Kind::difference:
      return cells(value, parts_of(field));
    default:  // A plugin may report any type of value where a number is expected.
      return {value.is_number() ? cell(value) : TidyCell{}};
  }
}

}  // namespace

TidyCell cell(const Json& json) {
  if (json.is_number()) {
    return json.is_number_float()
               ? TidyCell{TidyCell::Kind::number, fmt::format("{}", json.get<double>())}
               : TidyCell{TidyCell::Kind::integer, json.dump()};
  }
  if (json.is_null()) {
    return {};
  }
  if (json.is_boolean()) {
    return {TidyCell::Kind::boolean, json.dump()};
  }
  return {TidyCell::Kind::text, json.is_string() ? json.get<std::string>() : json.dump()};
}

TidyCell word_cell(const Json& json) {
  return json.is_null() ? TidyCell{} : TidyCell{TidyCell::Kind::word, json};
}

TidyRow operator+(TidyRow left, const TidyRow& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

TidyRow cells(const Json& json, const Headers& names) {
  TidyRow row(names.size());
  std::ranges::transform(names, row.begin(),
                         [&](const auto& name) { return cell(entry_of(json, name)); });
  return row;
}

Headers columns_of(std::span<const Field> fields) {
  Headers columns;
  for (const Field& field : fields) {
    if (field.column != nullptr) {
      columns.emplace_back(field.column);
      const Headers parts = parts_of(field);
      for (std::size_t part = 1; part < parts.size(); ++part) {
        columns.push_back(fmt::format("{}_{}", field.column, parts[part]));
      }
    }
  }
  return columns;
}

TidyRow row_of(std::span<const Field> fields, const Json& json) {
  TidyRow row;
  for (const Field& field : fields) {
    if (field.column != nullptr) {
      row = std::move(row) + cells_of(field, json);
    }
  }
  return row;
}

}  // namespace pathwise
