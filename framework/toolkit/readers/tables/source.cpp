#include "toolkit/readers/tables/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <span>
#include <utility>

#include "toolkit/readers/text/numbers.hpp"
#include "toolkit/readers/text/text.hpp"
#include "toolkit/readers/time/dates.hpp"

namespace pathwise {
namespace {

/// What one entry of `where` lets through.
class Condition {
 public:
  explicit Condition(const Value& wanted) : wanted_(wanted), text_(wanted.text) {
    is_prefix_ = text_.ends_with('*');
    text_.remove_suffix(is_prefix_ ? 1 : 0);
    if (const auto date = read_date(text_, FieldOrder::year_month_day); date && date->is_day()) {
      day_ = date->begin;
    }
  }

  [[nodiscard]] bool holds(std::string_view cell) const {
    if (wanted_.type != Value::Type::text) {
      return read_number(cell).as_decimal() == wanted_.number;
    }
    cell.remove_suffix(cell.ends_with('.') && !text_.ends_with('.') ? 1 : 0);
    const auto lower = [](char c) { return is_letter(c) ? c | ' ' : c; };
    if (std::ranges::equal(is_prefix_ ? cell.substr(0, text_.size()) : cell, text_, {}, lower,
                           lower)) {
      return true;
    }
    const auto date = day_ ? read_date(cell, FieldOrder::year_month_day) : std::nullopt;
    return date && date->unit != Period::Unit::span && midnight(date->begin) == day_;
  }

 private:
  const Value& wanted_;
  std::string_view text_;
  bool is_prefix_ = false;
  std::optional<Seconds> day_;  // A date also matches the times of that day.
};

std::vector<std::string> first_distinct_cells(const std::vector<Row>& rows, int column) {
  constexpr std::size_t kMost = 1000;
  std::vector<std::string> cells;
  for (const Row& row : std::span(rows).first(std::min(rows.size(), 20 * kMost))) {
    if (cells.size() < kMost && std::ranges::find(cells, row.at(column)) == cells.end()) {
      cells.emplace_back(row.at(column));
    }
  }
  return cells;
}

}  // namespace

std::vector<Option> source_forms(std::vector<Option> more) {
  const auto text_or = [](const char* name, const char* help, Option other) {
    return Option::one_of(name, help, {Option::text("", ""), std::move(other)});
  };
  std::vector<Option> keys{
      Option::file("file", "CSV, an .xlsx workbook, or the paper's authors' format."),
      text_or("sheet", "A workbook's sheet, by name or by number.",
              Option::integer("", "").at_least(1))
          .optional(),
      Option::map("where", "Keeps the rows that have these values.",
                  text_or("", "Under that header. Text that ends in * is a beginning.",
                          Option::number("", "")))
          .optional(),
      Option::text("column", "The header of the numbers.").optional(),
      Option::number("scale", "Multiplies the numbers.").above(0).at_most(1e30).optional()};
  std::ranges::move(more, std::back_inserter(keys));
  return {Option::file("", "A data file."), Option::record("", "A table in a file.", keys)};
}

bool is_source(const Value& setting) {
  const Value* file = setting.find("file");
  return (file != nullptr ? *file : setting).type == Value::Type::text;
}

const std::string& Source::file() const {
  return setting_.type == Value::Type::text ? setting_.text : setting_["file"].text;
}

double Source::scale() const { return find("scale") != nullptr ? setting_["scale"].number : 1; }

std::vector<std::string> Source::headers() const {
  std::vector<std::string> headers;
  for (const Value& key : setting_.items) {
    if ((key.name == "column" || key.name == "delivery") && !key.text.empty()) {
      headers.push_back(key.text);
    } else if (key.name == "where") {
      std::ranges::transform(key.items, std::back_inserter(headers), &Value::name);
    }
  }
  return headers;
}

std::string Source::advice(std::string_view key, std::string_view value) const {
  if (setting_.type == Value::Type::text) {
    return fmt::format(R"(write "{}" as {{ file = ..., {} = {} }})", setting_.key, key, value);
  }
  return fmt::format(R"(add {} = {} to "{}")", key, value, setting_.key);
}

std::string Source::advice_on_rows(const Table& table, int column, std::string_view cell) const {
  return advice("where", fmt::format("{{ {} = {} }}", table.column_name(column), in_quotes(cell)));
}

void Source::filter(Table& table) const {
  if (find("where") == nullptr) {
    return;
  }
  for (const Value& wanted : setting_["where"].items) {
    const int column = column_named(table, wanted, wanted.name);
    const Condition condition(wanted);
    std::vector<Row> kept;
    std::ranges::copy_if(table.rows, std::back_inserter(kept),
                         [&](const Row& row) { return condition.holds(row.at(column)); });
    if (kept.empty()) {
      throw wanted.error(fmt::format(
          "matches no row of {}{}; column {} has {}", table.name(),
          &wanted == setting_["where"].items.data() ? "" : " that the conditions before it leave",
          table.column_name(column), quoted_list(first_distinct_cells(table.rows, column))));
    }
    table.rows = std::move(kept);
  }
}

void Source::require_no_table_keys() const {
  for (const Value& key : setting_.items) {
    if (key.name != "file" && key.name != "scale") {
      throw key.error(
          fmt::format("is for a table, but {} is in the paper's authors' format", file()));
    }
  }
}

int column_named(const Table& table, const Value& setting, const std::string& header) {
  const std::vector<std::string> headers = table.header.cells();
  const std::vector<int> found = NameIndex(headers).find(header);
  if (std::ranges::count(headers, header) == 1) {
    return static_cast<int>(std::ranges::find(headers, header) - headers.begin());
  }
  if (found.empty()) {
    throw setting.error(fmt::format("names the column {}, which {} lacks{}", in_quotes(header),
                                    table.place(table.header),
                                    unknown_name_advice(header, headers)));
  }
  if (found.size() > 1) {
    throw setting.error(
        fmt::format("names {}, which heads both columns {} and {} of {}; rename one",
                    in_quotes(header), found[0] + 1, found[1] + 1, table.place(table.header)));
  }
  return found[0];
}

}  // namespace pathwise
