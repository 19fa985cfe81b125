// Finds every column of a table that could say when a row is for, under any header.
#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "toolkit/readers/curves/headings.hpp"
#include "toolkit/readers/curves/series.hpp"
#include "toolkit/readers/time/labels.hpp"

namespace pathwise {

/// A column of dates or periods, or several that are read together, such as a year and a month.
struct TimeColumn {
  std::vector<int> columns;  ///< Messages name the first.
  Heading heading = Heading::unknown;
  std::function<std::optional<Label>(const Row&, FieldOrder)> read;
  bool marks_ends = false;  ///< A date or a time is the last of its period, and not the first.

  // Judged by a sample of the rows.
  std::vector<FieldOrder> orders;  ///< Those that read most of it, and differ.
  Period example;
  bool is_constant = false;

  /// Among columns that may have the trade dates, the likeliest has the least.
  [[nodiscard]] std::pair<bool, int> rank_as_trade_dates() const {
    return {is_constant, heading == Heading::trade ? 0 : heading == Heading::date ? 1 : 2};
  }
};

struct TimeColumns {
  std::vector<TimeColumn> dated;
  std::vector<int> counts;    ///< Columns that number the rows, the likeliest first.
  std::vector<int> puzzling;  ///< Those that could say when, but cannot be read. Likewise.
};

/// Sees to it that the labels of a column name no two products, as NGF25 and CLF25 do.
class OneProduct {
 public:
  /// Throws InputError.
  void check(const Table& table, const Source& source, const Row& row, int column,
             const Label& label);

 private:
  std::optional<std::pair<Label, Row>> first_;
};

TimeColumns find_time_columns(const Series& series, bool has_calendar);

/// Fills in what the sample shows. False unless most of it can be read.
bool judge(TimeColumn& column, const std::vector<Row>& sample);

/// Whether two rows have the same cell there.
bool repeats(const std::vector<Row>& sample, int column);

}  // namespace pathwise
