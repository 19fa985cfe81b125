// A schema says all that the reader needs to know of a table. The user can state it as keys, and
// data/infer fills in the rest.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "base/time/periods.hpp"
#include "data/tables/table.hpp"
#include "data/words/headers.hpp"

namespace pathwise {

/// What a column adds to a row's time. The parts of a time are read in this order.
enum class TimePart : std::uint8_t {
  stage,         ///< A stage's number.
  months_ahead,  ///< As in M+1.
  nearby,        ///< As in NG01.
  file_name,     ///< No column: the file is named after its contract.
  year,
  month,  ///< Or any other part of the year that names itself, such as Q1.
  quarter,
  week,
  day,       ///< The day of the month.
  label,     ///< A whole date, time or period.
  length,    ///< Such as "Quarter", beside its first day.
  clock,     ///< A time of day.
  slot,      ///< The number of an hour, or of a shorter part of the day.
  interval,  ///< The number of a part of that hour.
  end,       ///< A date or a time.
  zone,
  repeated_hour,  ///< A flag that tells apart the two hours that share a name in autumn.
};

/// Columns that together give a time, and how they are written.
struct TimeColumns {
  std::vector<std::pair<TimePart, int>> columns;  ///< In order. Messages name the first.
  DateDialect dialect;
  std::string format;        ///< If not empty, the format for read_formatted().
  bool joins_cells = false;  ///< The format applies to all the cells, joined with spaces.
  Seconds wraps_before = 0;  ///< An earlier time of day is on the day after its date.

  /// -1 if no column has that part.
  [[nodiscard]] int find(TimePart part) const {
    const auto found = std::ranges::find(columns, part, &std::pair<TimePart, int>::first);
    return found == columns.end() ? -1 : found->second;
  }
  [[nodiscard]] bool has(TimePart part) const {
    return std::ranges::count(columns, part, &std::pair<TimePart, int>::first) > 0;
  }
  [[nodiscard]] bool uses(int column) const {
    return std::ranges::count(columns, column, &std::pair<TimePart, int>::second) > 0;
  }
  [[nodiscard]] int first() const { return columns.empty() ? -1 : columns[0].second; }
};

/// What the rows' delivery times are, from the most informative to the least.
enum class DeliveryKind : std::uint8_t {
  dates,
  months,  ///< Months whose years are unknown, and so are made up.
  order,   ///< Dates that show only the order and the spacing of the deliveries.
  stages,  ///< Each is the number of a stage.
  nearby,  ///< Each is a nearby number.
};

/// A column's index is -1 if the table has no such column.
struct Schema {
  int value = -1;  ///< The column of the prices, or of whatever numbers the table is read for.
  int discount = -1;
  int load = -1;                    ///< The column that says base or peak.
  Load default_load = Load::base;   ///< The load of a quote whose row names none.
  std::optional<Load> forced_load;  ///< If set, the load of every quote, whatever its row says.
  char decimal = 0;  ///< The decimal mark. If it is 0 (unknown), a number such as 1.050 is refused.
  double scale = 1;

  TimeColumns delivery;    ///< It has no columns if the rows are the stages in order.
  TimeColumns trade_date;  ///< For a table of expiries, the last trading day.
  DeliveryKind delivery_kind = DeliveryKind::dates;

  /// The possible lengths of a delivery that is given as one date or time, the longest first. A row
  /// takes the first length to which it is aligned and that ends by the next row. Empty if the
  /// periods stay as written.
  std::vector<DeliveryLength> resolution;
  bool times_are_ends = false;    ///< A time marks the end of its interval, and slots count from 1.
  bool includes_last_day = true;  ///< Whether a range of dates includes its last day.
  std::optional<Clock> zone;      ///< If empty, the calendar's clock is used.
  Seconds day_starts = 0;
  /// Slots count the time since the day began, and ignore clock changes.
  bool counts_elapsed_time = false;
  std::optional<int> year;  ///< The year of the earliest month, if the table names no years.
  /// If set, the dates are expiries, and delivery is so many months later.
  std::optional<int> months_to_delivery;
  Seconds trade_day_ends = kDay;  ///< A trade time at or after this belongs to the next day.
};

/// A table with only the rows that are wanted, and how to read them.
struct TableWithSchema {
  Table table;
  Schema schema;
};

}  // namespace pathwise
