// A schema while it is inferred, and the steps that fill it in. Each step keeps what the user has
// stated, and throws InputError rather than guess.
#pragma once

#include <optional>
#include <vector>

#include "data/infer/infer.hpp"
#include "data/tables/row_times.hpp"

namespace pathwise {

struct Draft : Series {
  Draft(Table of, const Wanted& what);

  const Wanted& wanted;
  const Source& source;
  const Horizon& horizon;
  std::vector<Heading> headings;   ///< By column.
  std::vector<int> price_columns;  ///< Of all the market's commodities that are there.

  /// The first rows that have a value, and others spread to the last. Columns are judged by these,
  /// so that a large table is quick to read.
  std::vector<Row> sample;

  /// By row, once the date order is known.
  std::vector<std::optional<RowTime>> times;

  /// Before the column of values is known, a row needs any number.
  void take_sample();

  /// Whether the cell could be one of the values that are wanted.
  [[nodiscard]] bool is_value(std::string_view cell) const;

  /// Whether two rows of the sample have the same cell there.
  [[nodiscard]] bool repeats(int column) const;

  /// About the sample's first row.
  [[nodiscard]] InputError error(int column, const std::string& problem) const;
};

// In the order in which they run.

/// `where`, `column` and `peak`: which rows and which column are the commodity's. In values.cpp.
void choose_values(Draft& draft);

/// `delivery` and `trade_date`. In time_choice.cpp.
void choose_time_columns(Draft& draft);

/// `date_order`. It fills in `times`. In date_order.cpp.
void infer_date_order(Draft& draft);

/// `time_zone`. In zone.cpp.
void infer_zone(Draft& draft);

/// `times` and `day_starts`. In day.cpp.
void infer_ends_and_days(Draft& draft);

/// `resolution`, `last_day` and `year`. In resolution.cpp.
void infer_lengths(Draft& draft);

/// `decimal` and `discount`, and the refusal of mixed products or currencies. In other_columns.cpp.
void account_for_other_columns(Draft& draft);

}  // namespace pathwise
