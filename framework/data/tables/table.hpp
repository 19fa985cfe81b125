// The rows of one or more grids under their common header.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "base/text/mistakes.hpp"
#include "data/files/grid.hpp"

namespace pathwise {

struct Table {
  std::vector<std::shared_ptr<const Grid>> grids;  ///< One for each file.
  Row header;                                      ///< It has no cells if the file has none.
  std::vector<Row> rows;  ///< Those in use below the header; never blank rows or comments.

  /// If the file has a column per delivery. Each of its prices is then a row here, which ends with
  /// that column's header and the price.
  bool is_transposed = false;

  /// If the rows are the entries of a setting: that setting. A row's line is its entry's index.
  std::shared_ptr<const Value> entries;

  /// `header_row` is -1 if there is none. Throws InputError.
  Table(std::shared_ptr<const Grid> grid, int header_row);

  [[nodiscard]] int width() const { return header.width() > 0 ? header.width() : first_width_; }
  [[nodiscard]] const Grid::Origin& origin() const { return grids[0]->origin(); }
  [[nodiscard]] const std::string& name() const { return origin().name; }

  /// Such as "curves.csv:14".
  [[nodiscard]] std::string place(const Row& row) const;

  /// The header in quotes, or else the column's number.
  [[nodiscard]] std::string column_name(int column) const;

  /// How a key names the column: by its header, or by its number if that is missing or repeated.
  [[nodiscard]] Value column_key(int column) const;

  /// The only column that `name` stands for. Throws InputError about `setting`.
  [[nodiscard]] int column_named(const Value& setting, const std::string& name) const;

  /// Likewise, for a key that holds a header or a number.
  [[nodiscard]] int column_of(const Value& key) const;

  /// `file:line: column "name" has "x", ` and then `problem`.
  [[nodiscard]] std::string about(const Row& row, int column, std::string_view problem) const;

  /// Throws InputError if it has no rows. `what` they should hold is such as "prices".
  void require_rows(std::string_view what) const;

  /// Reports a row whose cells may have slipped out from under their headers.
  void check_alignment(const Row& row, int number_column, Mistakes& mistakes) const;

 private:
  int first_width_ = 0;
};

/// Whether any of its cells is a number.
bool has_number(const Row& row);

/// In how many of the rows the cell of that column passes the test.
int count_in(const std::vector<Row>& rows, int column, const auto& holds) {
  return std::ranges::count_if(
      rows, [&](const Row& row) { return static_cast<bool>(holds(row.at(column))); });
}

/// Whether it does in more than half of them.
bool mostly(const std::vector<Row>& rows, int column, const auto& holds) {
  return 2 * count_in(rows, column, holds) > std::ssize(rows);
}

/// A column's cells in the order in which they first come, without empty ones; at most `most`.
std::vector<std::string> distinct_cells(const std::vector<Row>& rows, int column, std::size_t most);

}  // namespace pathwise
