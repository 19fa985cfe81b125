// The numbers of the tables that a setting names, and messages about their rows.
#pragma once

#include <deque>
#include <optional>
#include <string>

#include "data/tables/schema.hpp"

namespace pathwise {

/// Rows are numbered through all the tables. Numbers are read on demand, since most of a long file
/// is not needed, and a fault there is none.
class Cells {
 public:
  Cells(Source source, Purpose purpose) : source_(std::move(source)), purpose_(purpose) {}

  /// Gives the number of its first row.
  int add(Series series);

  [[nodiscard]] const Source& source() const { return source_; }
  [[nodiscard]] Purpose purpose() const { return purpose_; }
  [[nodiscard]] const std::deque<Series>& series() const { return series_; }
  [[nodiscard]] const Series& series_of(int row) const { return series_[part_of(row)]; }
  [[nodiscard]] const Row& cells_of(int row) const;

  /// Before `scale`. Empty if the cell is blank. One that cannot be read is a mistake, and counts
  /// as 1. `column` is that of the schema's values, unless another is asked for.
  std::optional<double> number(int row, Mistakes& mistakes,
                               int Schema::*column = &Schema::value) const;
  [[nodiscard]] bool is_blank(int row) const;

  /// A message that names the place and the row's time, or its number, and then the problem.
  [[nodiscard]] std::string about_time(int row, std::string_view problem) const;
  [[nodiscard]] std::string about_number(int row, std::string_view problem,
                                         int Schema::*column = &Schema::value) const;

  /// Such as `"Jan-25" on line 4`.
  [[nodiscard]] std::string name(int row) const;

  /// How to choose between two rows for one period. Empty if nothing tells them apart.
  [[nodiscard]] std::string advice_on_repeat(int row, int other) const;

 private:
  [[nodiscard]] int part_of(int row) const;

  Source source_;
  Purpose purpose_;
  std::deque<Series> series_;
  std::vector<int> firsts_{0};  // The first row of each, and then the end.
};

}  // namespace pathwise
