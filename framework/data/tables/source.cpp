#include "data/tables/source.hpp"

#include <algorithm>
#include <filesystem>
#include <functional>

#include "base/text/numbers.hpp"
#include "base/text/text.hpp"
#include "base/time/dates.hpp"
#include "data/files/folder.hpp"

namespace pathwise {
namespace {

/// What one value of `where` lets through. A date also matches the times of that day.
std::function<bool(std::string_view)> cell_matcher(const Value& wanted) {
  if (wanted.type != Value::Type::text) {
    return [&](std::string_view cell) { return read_number(cell).as_decimal() == wanted.number; };
  }
  const bool is_prefix = wanted.text.ends_with('*');
  const std::string text = wanted.text.substr(0, wanted.text.size() - (is_prefix ? 1 : 0));
  return [=, day = read_date(text, {}).value_or(Period::span(0, 0))](std::string_view cell) {
    const auto lower = [](char c) { return is_letter(c) ? c | ' ' : c; };
    cell.remove_suffix(cell.ends_with('.') && !text.ends_with('.') ? 1 : 0);
    const std::optional<Period> date = day.is_day() ? read_date(cell, {}) : std::nullopt;
    return std::ranges::equal(is_prefix ? cell.substr(0, text.size()) : cell, text, {}, lower,
                              lower) ||
           (date && date->unit != Period::Unit::span && midnight(date->begin) == day.begin);
  };
}

int column_of_condition(const Table& table, Value condition) {
  condition.type = Value::Type::text;
  condition.text = condition.name;
  condition.integer = 0;
  return table.column_of(condition);
}

}  // namespace

Source::Source(Value setting) : is_name_(setting.type != Value::Type::table), setting_(setting) {
  if (is_name_) {
    setting_ = {
        .items = {setting}, .name = setting.name, .key = setting.key, .place = setting.place};
    setting_.items[0].name = "file";
  }
  for (const Value& name : has("file") ? one_or_all(setting_["file"]) : std::span<const Value>()) {
    std::error_code ignored;  // Reading reports it.
    const bool is_folder = std::filesystem::is_directory(name.text, ignored);
    const auto members =
        is_folder ? data_files_in(name.text) : std::vector<std::filesystem::path>{name.text};
    files_.insert(files_.end(), members.begin(), members.end());
  }
  if (has("file") && files_.empty()) {
    throw setting.error("needs the name of a file");
  }
}

bool Source::is_false(std::string_view key) const {
  return has(key) && find(key)->type == Value::Type::boolean && !find(key)->boolean;
}

std::string Source::advice_on(std::string_view key, const Value& value) const {
  const std::string entry = fmt::format("{} = {}", key, toml_value(value));
  if (is_name_) {
    return fmt::format(R"(write "{}" as {{ file = ..., {} }})", setting_.key, entry);
  }
  if (!has("file") && key != "interpolate") {
    return R"(write that period in full, as 2025-06 or "2025-06-01 to 2025-06-07")";
  }
  return fmt::format(R"({} {} {} "{}")", has(key) ? "set" : "add", entry, has(key) ? "in" : "to",
                     setting_.key);
}

Value Source::where(const Table& table, int column, const Value& wanted) const {
  Value conditions{.items = has("where") ? find("where")->items : std::vector<Value>()};
  std::erase_if(conditions.items,
                [&](const Value& known) { return column_of_condition(table, known) == column; });
  const Value key = table.column_key(column);
  conditions.items.emplace_back(wanted).name = key.text.empty() ? toml_value(key) : key.text;
  return conditions;
}

std::vector<int> Source::filter(Table& table) const {
  std::vector<int> columns;
  for (const Value& wanted : has("where") ? find("where")->items : std::vector<Value>()) {
    const int column = columns.emplace_back(column_of_condition(table, wanted));
    std::vector<std::function<bool(std::string_view)>> tests;
    std::ranges::transform(one_or_all(wanted), std::back_inserter(tests), cell_matcher);
    std::vector<Row> kept;
    std::ranges::copy_if(table.rows, std::back_inserter(kept), [&](const Row& row) {
      return std::ranges::any_of(tests, [&](const auto& test) { return test(row.at(column)); });
    });
    if (kept.empty()) {
      throw wanted.error(
          fmt::format("matches no row of {}{}; column {} has {}", table.name(),
                      columns.size() == 1 ? "" : " that the conditions before it leave",
                      table.column_name(column), quoted_list(table.distinct_cells(column, 1000))));
    }
    // Cells that were merged are saved as a name in the first row, and nothing in the others.
    const Row& row = kept.back();
    const Row next = row.index() + 1 < row.grid().size() ? row.grid()[row.index() + 1] : Row();
    if (kept.size() == 1 && next.at(column).empty() && has_number(next)) {
      throw table.error(next, column, R"(so "where" cannot tell if it is {} too; fill it in)",
                        in_quotes(row.at(column)));
    }
    table.rows = std::move(kept);
  }
  return columns;
}

void Source::require_no_table_keys() const {
  for (const Value& key : setting_.items) {
    if (key.name != "file" && key.name != "scale") {
      throw key.error(fmt::format(
          R"(is for a table, but {} seems to be in the paper's authors' format; if it is a table, give "separator")",
          file()));
    }
  }
}

}  // namespace pathwise
