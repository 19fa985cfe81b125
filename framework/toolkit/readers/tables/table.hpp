// A grid with its header found: what every reader of tables works on.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "toolkit/readers/tables/grid.hpp"
#include "toolkit/readers/text/mistakes.hpp"

namespace pathwise {

struct Table {
  std::shared_ptr<const Grid> grid;
  Row header;
  std::vector<Row> rows;  ///< Those in use below the header; never blank rows or comments.
  /// The file had a column per delivery. Each of its prices is now a row, which ends with that
  /// column's header and the price.
  bool melted = false;

  /// `header_row` is -1 if there is none.
  Table(std::shared_ptr<const Grid> of, int header_row);

  [[nodiscard]] int width() const { return header.width() > 0 ? header.width() : first_width_; }
  [[nodiscard]] const std::string& name() const { return grid->name(); }
  [[nodiscard]] std::string place(const Row& row) const;

  /// The header in quotes, or else the column's number.
  [[nodiscard]] std::string column_name(int column) const;
  /// The same, joined by "and".
  [[nodiscard]] std::string column_names(const std::vector<int>& columns) const;

  /// `file:line: column "name" has "x", ` and then `problem`.
  [[nodiscard]] std::string about(const Row& row, int column, std::string_view problem) const;

 private:
  int first_width_ = 0;
};

/// Finds names among headers, whatever the case, the punctuation or a unit after them.
class NameIndex {
 public:
  explicit NameIndex(const std::vector<std::string>& headers);
  explicit NameIndex(const Row& header) : NameIndex(header.cells()) {}

  /// The places of those that match best.
  [[nodiscard]] std::vector<int> find(std::string_view name) const;

  /// How many of the names are there.
  [[nodiscard]] int count(const std::vector<std::string>& names) const;

 private:
  std::vector<std::array<std::string, 3>> spellings_;  // From the strictest to the loosest.
};

/// A header without the unit that follows it, as in "Gas ($/t)", "gas [USD]" or "gas $/t".
std::string_view without_unit(std::string_view header);

/// Whether any of its cells is a price.
bool has_price(const Row& row);

/// In how many of the rows the cell of that column passes the test.
int count_in(const std::vector<Row>& rows, int column, const auto& holds) {
  return std::ranges::count_if(
      rows, [&](const Row& row) { return static_cast<bool>(holds(row.at(column))); });
}

/// Whether it does in more than half of them.
bool mostly(const std::vector<Row>& rows, int column, const auto& holds) {
  return 2 * count_in(rows, column, holds) > std::ssize(rows);
}

/// The column of each name. Throws InputError if one is missing or repeated.
std::vector<int> require_columns(const Table& table, const std::vector<std::string>& names);

/// Throws InputError if it has no rows. `what` they should hold is such as "prices".
void require_rows(const Table& table, std::string_view what);

/// Reports a row whose cells may have slipped out from under their headers.
void check_alignment(const Table& table, const Row& row, int number_column, Mistakes& mistakes);

}  // namespace pathwise
