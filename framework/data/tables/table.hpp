// The rows of one or more grids under their common header.
#pragma once

#include <fmt/core.h>

#include <memory>
#include <string>
#include <vector>

#include "base/text/mistakes.hpp"
#include "data/files/grid.hpp"

namespace pathwise {

struct Table {
  std::vector<std::shared_ptr<const Grid>> grids;  ///< The files' grids, and any made from them.
  Row header;                                      ///< It has no cells if the file has none.
  std::vector<Row> rows;  ///< Those in use below the header; never blank rows or comments.

  /// True if the file has a column per delivery. Each of its prices is then a row here, which ends
  /// with that column's header and the price.
  bool is_transposed = false;

  /// Set if the rows come from a setting and not a file. Line k is then its k-th entry.
  std::shared_ptr<const Value> entries;

  /// `header_row` is -1 if there is none. Throws InputError.
  Table(const std::shared_ptr<const Grid>& grid, int header_row);

  [[nodiscard]] int width() const { return header.width() > 0 ? header.width() : first_width_; }
  [[nodiscard]] const Grid::Origin& origin() const { return grids[0]->origin(); }
  [[nodiscard]] const std::string& name() const { return origin().name; }

  /// Such as "curves.csv:14".
  [[nodiscard]] std::string place(const Row& row) const;

  /// How a key names the column: by its header, or by its number if that is missing or repeated.
  [[nodiscard]] Value column_key(int column) const;
  [[nodiscard]] std::string column_name(int column) const;

  /// The column that a key names by header or by number. Throws InputError unless there is one.
  [[nodiscard]] int column_of(const Value& key) const;

  /// An error that reads `file:line: column "name" has "x", ` and then the problem.
  template <typename... Args>
  InputError error(const Row& row, int column, fmt::format_string<Args...> problem,
                   Args&&... args) const {
    return InputError{cell_prefix(row, column) + fmt::format(problem, std::forward<Args>(args)...)};
  }

  /// An error at the header's line.
  template <typename... Args>
  InputError error(fmt::format_string<Args...> problem, Args&&... args) const {
    return InputError{place(header) + ": " + fmt::format(problem, std::forward<Args>(args)...)};
  }

  /// Reports a row whose cells may have slipped out from under their headers.
  void check_alignment(const Row& row, int number_column, Mistakes& mistakes) const;

  /// A column's cells in the order in which they first come, without empty ones; at most `most`.
  [[nodiscard]] std::vector<std::string> distinct_cells(int column, std::size_t most) const;

 private:
  [[nodiscard]] std::string cell_prefix(const Row& row, int column) const;

  int first_width_ = 0;
};

/// Whether any of its cells is a number.
bool has_number(const Row& row);

}  // namespace pathwise
