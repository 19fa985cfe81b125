#include "data/tables/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <span>

#include "base/text/numbers.hpp"
#include "base/text/text.hpp"
#include "base/text/toml_text.hpp"
#include "base/time/dates.hpp"
#include "data/files/folder.hpp"

namespace pathwise {
namespace {

std::span<const Value> one_or_all(const Value& value) {
  return value.type == Value::Type::list ? std::span(value.items) : std::span(&value, 1);
}

/// What one value of `where` lets through.
class Match {
 public:
  explicit Match(const Value& wanted) : wanted_(&wanted), text_(wanted.text) {
    is_prefix_ = text_.ends_with('*');
    text_.remove_suffix(is_prefix_ ? 1 : 0);
    if (const auto date = read_date(text_, FieldOrder::year_month_day); date && date->is_day()) {
      day_ = date->begin;
    }
  }

  [[nodiscard]] bool holds(std::string_view cell) const {
    if (wanted_->type != Value::Type::text) {
      return read_number(cell).as_decimal() == wanted_->number;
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
  const Value* wanted_;
  std::string_view text_;
  bool is_prefix_ = false;
  std::optional<Seconds> day_;  // A date also matches the times of that day.
};

// Cells that were merged are saved as a name in the first row and nothing in the others.
void refuse_unmerged_names(const Table& table, int column, const std::vector<Row>& kept) {
  const auto is_unnamed = [&](const Row& row) { return row.at(column).empty() && has_number(row); };
  const auto unnamed = std::ranges::find_if(table.rows, is_unnamed);
  if (kept.size() == 1 && unnamed != table.rows.end() && unnamed != table.rows.begin() &&
      !table.is_transposed) {
    throw InputError(table.about(
        *unnamed, column, "so the row may belong to the name above it; name it, for \"where\""));
  }
}

}  // namespace

std::string Source::text(std::string_view key) const {
  return find(key) != nullptr ? setting_[key].text : "";
}

bool Source::is_false(std::string_view key) const {
  const Value* value = find(key);
  return value != nullptr && value->type == Value::Type::boolean && !value->boolean;
}

const Value& Source::file_key() const {
  return find("file") != nullptr ? setting_["file"] : setting_;
}

const std::string& Source::file() const {
  if (one_or_all(file_key()).empty()) {
    throw file_key().error("is empty; it needs the name of a file");
  }
  return one_or_all(file_key())[0].text;
}

std::vector<std::string> Source::files() const {
  std::vector<std::string> files;
  for (const Value& name : one_or_all(file_key())) {
    if (std::error_code ignored; !std::filesystem::is_directory(name.text, ignored)) {
      files.push_back(name.text);
      continue;
    }
    const std::vector<std::filesystem::path> members = data_files_in(name.text);
    files.insert(files.end(), members.begin(), members.end());
  }
  return files.empty() ? std::vector{file()} : files;
}

double Source::scale() const { return find("scale") != nullptr ? setting_["scale"].number : 1; }

std::vector<std::string> Source::headers() const {
  std::vector<std::string> headers;
  for (const Value& key : setting_.items) {
    if (key.name == "where") {
      std::ranges::transform(key.items, std::back_inserter(headers), &Value::name);
    } else if (is_among(key.name, " column delivery trade_date ")) {
      std::ranges::transform(one_or_all(key), std::back_inserter(headers), &Value::text);
    }
  }
  std::erase(headers, "");
  return headers;
}

std::string Source::advice(std::string_view key, std::string_view value) const {
  if (setting_.type != Value::Type::table) {
    return fmt::format(R"(write "{}" as {{ file = ..., {} = {} }})", setting_.key, key, value);
  }
  if (!names_table(setting_) && key != "interpolate") {
    return R"(write that period in full, as 2025-06 or "2025-06-01 to 2025-06-07")";
  }
  return fmt::format(R"({} {} = {} {} "{}")", find(key) != nullptr ? "set" : "add", key, value,
                     find(key) != nullptr ? "in" : "to", setting_.key);
}

std::string Source::advice(std::string_view key, const Table& table, int column) const {
  return advice(key, toml_value(table.column_key(column)));
}

std::string Source::advice_on_rows(const Table& table, int column, std::string_view cell) const {
  std::string conditions;
  for (const Value& known :
       find("where") != nullptr ? setting_["where"].items : std::vector<Value>()) {
    if (table.column_named(known, known.name) != column) {
      conditions += fmt::format("{} = {}, ", toml_string(known.name), toml_value(known));
    }
  }
  return advice("where", fmt::format("{{ {}{} = {} }}", conditions,
                                     toml_value(table.column_key(column)), toml_string(cell)));
}

std::vector<Condition> Source::filter(Table& table) const {
  std::vector<Condition> conditions;
  for (const Value& wanted :
       find("where") != nullptr ? setting_["where"].items : std::vector<Value>()) {
    const int column = table.column_named(wanted, wanted.name);
    const std::vector<Match> matches(one_or_all(wanted).begin(), one_or_all(wanted).end());
    std::vector<Row> kept;
    std::ranges::copy_if(table.rows, std::back_inserter(kept), [&](const Row& row) {
      return std::ranges::any_of(matches,
                                 [&](const Match& each) { return each.holds(row.at(column)); });
    });
    if (kept.empty()) {
      throw wanted.error(fmt::format(
          "matches no row of {}{}; column {} has {}", table.name(),
          conditions.empty() ? "" : " that the conditions before it leave",
          table.column_name(column), quoted_list(distinct_cells(table.rows, column, 1000))));
    }
    refuse_unmerged_names(table, column, kept);
    table.rows = std::move(kept);
    conditions.push_back({column, wanted});
  }
  return conditions;
}

void Source::require_no_table_keys() const {
  for (const Value& key :
       setting_.type == Value::Type::table ? setting_.items : std::vector<Value>()) {
    if (key.name != "file" && key.name != "scale") {
      throw key.error(
          fmt::format("is for a table, but {} is in the paper's authors' format", file()));
    }
  }
}

Value where_key(const Table& table, const std::vector<Condition>& conditions) {
  Value where;
  for (const auto& [column, wanted] : conditions) {
    const Value key = table.column_key(column);
    where.items.emplace_back(wanted).name = key.text.empty() ? toml_value(key) : key.text;
  }
  return where;
}

}  // namespace pathwise
