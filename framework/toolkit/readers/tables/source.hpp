// The setting that names a table: a file's name, or a file with `sheet`, `where`, `column` and
// `scale`.
#pragma once

#include <string>
#include <vector>

#include "pathwise/option.hpp"
#include "toolkit/readers/tables/table.hpp"

namespace pathwise {

/// The forms of such a setting, for Option::one_of(). `more` are further keys of its table.
std::vector<Option> source_forms(std::vector<Option> more = {});

/// Whether a setting has one of those forms, and so is not given in place.
bool is_source(const Value& setting);

/// A view of such a setting.
class Source {
 public:
  explicit Source(const Value& setting) : setting_(setting) {}

  [[nodiscard]] const Value& setting() const { return setting_; }
  [[nodiscard]] const std::string& file() const;
  [[nodiscard]] const Value* find(std::string_view key) const { return setting_.find(key); }
  [[nodiscard]] double scale() const;

  /// The headers that its keys name.
  [[nodiscard]] std::vector<std::string> headers() const;

  /// Such as `add column = "Last" to "prices.curves.gas"`, in the form that the setting needs.
  [[nodiscard]] std::string advice(std::string_view key, std::string_view value) const;

  /// The advice on how to keep the rows that have `cell` in a column.
  [[nodiscard]] std::string advice_on_rows(const Table& table, int column,
                                           std::string_view cell) const;

  /// Keeps the rows that `where` asks for. Throws InputError if there are none.
  void filter(Table& table) const;

  /// For a file in the authors' format. Throws InputError if it has keys that need a table.
  void require_no_table_keys() const;

 private:
  const Value& setting_;
};

/// The only column with that header, which `setting` names. Throws InputError.
int column_named(const Table& table, const Value& setting, const std::string& header);

}  // namespace pathwise
