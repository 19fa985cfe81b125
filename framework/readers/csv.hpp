// Tables as spreadsheets and brokers export them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "readers/mistakes.hpp"
#include "readers/text.hpp"

namespace pathwise {

struct Row {
  int line = 0;
  std::vector<std::string> cells;  ///< Without their quotes and outer spaces.

  /// Empty beyond the row's end.
  [[nodiscard]] std::string_view at(int column) const {
    return static_cast<std::size_t>(column) < cells.size() ? std::string_view(cells[column]) : "";
  }
};

struct Table {
  std::string file;
  char delimiter = ',';
  Row header;
  std::vector<Row> rows;  ///< Those below the header, without blank rows and comments.

  [[nodiscard]] std::string place(const Row& row) const {
    return file + ":" + std::to_string(row.line);
  }

  /// `file:line: column "name" has "x", ` and then `problem`.
  [[nodiscard]] std::string about(const Row& row, int column, std::string_view problem) const;
};

/// The columns that `name` heads, whatever the case, the punctuation or a unit after it.
std::vector<int> columns_named(const Row& header, std::string_view name);

/// Finds the delimiter and the header that show most of `names`; `hints` are further headers that
/// tell the header from a title. Empty if no row has any of `names`. Throws InputError.
std::optional<Table> read_table(const Text& text, const std::vector<std::string>& names,
                                const std::vector<std::string>& hints);

/// The column of each name. Throws InputError if one is missing or repeated.
std::vector<int> require_columns(const Table& table, const std::vector<std::string>& names);

/// For a file in which read_table() finds none of `names`.
InputError no_header(const Text& text, const std::vector<std::string>& names);

/// Reports a row whose cells may have slipped out from under their headers.
void check_alignment(const Table& table, const Row& row, const std::vector<int>& columns,
                     Mistakes& mistakes);

}  // namespace pathwise
