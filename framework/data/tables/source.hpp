// A setting that names a table, and the advice on how to add a key to it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/text/toml_text.hpp"
#include "data/tables/keys.hpp"
#include "data/tables/table.hpp"

namespace pathwise {

/// The setting has one of table_forms(), or is a table of quotes by period.
class Source {
 public:
  explicit Source(Value setting);

  /// The setting as a table of keys: "a.csv" becomes { file = "a.csv" }.
  [[nodiscard]] const Value& setting() const { return setting_; }
  [[nodiscard]] const Value* find(std::string_view key) const { return setting_.find(key); }
  [[nodiscard]] bool has(std::string_view key) const { return find(key) != nullptr; }
  [[nodiscard]] bool is_false(std::string_view key) const;

  /// Empty if the key is left out.
  [[nodiscard]] std::string text(std::string_view key) const {
    return has(key) ? find(key)->text : "";
  }
  [[nodiscard]] double scale() const { return has("scale") ? find("scale")->number : 1; }

  /// file() is the first name given, for messages. files() lists all, with folders expanded.
  [[nodiscard]] const std::string& file() const { return one_or_all(setting_["file"])[0].text; }
  [[nodiscard]] const std::vector<std::string>& files() const { return files_; }

  /// Advice to set a key, such as `add column = "Last" to "prices.curves.gas"`.
  [[nodiscard]] std::string advice(std::string_view key, const auto& value) const {
    return advice_on(key, setting_of(value));
  }

  /// The key `where` with one more condition: `column` must hold `wanted`, a cell or a list.
  [[nodiscard]] Value where(const Table& table, int column, const Value& wanted) const;
  [[nodiscard]] std::string advice_on_rows(const Table& table, int column,
                                           std::string_view cell) const {
    return advice("where", where(table, column, setting_of(cell)));
  }

  /// Keeps the rows that `where` asks for, and gives its columns. Throws InputError if none is
  /// left.
  std::vector<int> filter(Table& table) const;

  /// Throws InputError if the setting has keys that make no sense for the authors' format.
  void require_no_table_keys() const;

 private:
  [[nodiscard]] std::string advice_on(std::string_view key, const Value& value) const;

  bool is_name_;
  Value setting_;
  std::vector<std::string> files_;
};

}  // namespace pathwise
