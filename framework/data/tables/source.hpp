// A setting that names a table, and the advice on how to add a key to it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "data/tables/keys.hpp"
#include "data/tables/table.hpp"

namespace pathwise {

/// Keeps the rows that have one of some values in a column.
struct Condition {
  int column = 0;
  Value wanted;  ///< Text, a number, or a list of those.
};

/// The setting has one of table_forms(), or is a table of quotes by period.
class Source {
 public:
  explicit Source(Value setting) : setting_(std::move(setting)) {}

  [[nodiscard]] const Value& setting() const { return setting_; }
  [[nodiscard]] const Value* find(std::string_view key) const { return setting_.find(key); }

  /// Empty if the key is left out.
  [[nodiscard]] std::string text(std::string_view key) const;
  [[nodiscard]] bool is_false(std::string_view key) const;

  /// The name, or the list of them.
  [[nodiscard]] const Value& file_key() const;

  /// The first name, for messages.
  [[nodiscard]] const std::string& file() const;

  /// With those of each folder in its place. Throws InputError.
  [[nodiscard]] std::vector<std::string> files() const;

  [[nodiscard]] double scale() const;

  /// The headers that its keys name.
  [[nodiscard]] std::vector<std::string> headers() const;

  /// Such as `add column = "Last" to "prices.curves.gas"`, in the form that the setting needs.
  [[nodiscard]] std::string advice(std::string_view key, std::string_view value) const;
  [[nodiscard]] std::string advice(std::string_view key, const Table& table, int column) const;

  /// The advice on how to keep the rows that have `cell` in a column.
  [[nodiscard]] std::string advice_on_rows(const Table& table, int column,
                                           std::string_view cell) const;

  /// Keeps the rows that `where` asks for. Throws InputError if there are none.
  std::vector<Condition> filter(Table& table) const;

  /// For a file in the authors' format. Throws InputError if it has keys that need a table.
  void require_no_table_keys() const;

 private:
  Value setting_;
};

inline Value text_setting(std::string_view text) {
  return {.type = Value::Type::text, .text = std::string(text)};
}

/// The key `where` that has those conditions.
Value where_key(const Table& table, const std::vector<Condition>& conditions);

}  // namespace pathwise
