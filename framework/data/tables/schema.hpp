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
  stage,         ///< Its number.
  months_ahead,  ///< As in M+1.
  nearby,        ///< As in NG01.
  file_name,     ///< No column: the file is named after its contract.
  year,
  month,  ///< Or any other part of the year that names itself, such as Q1.
  quarter,
  week,
  day,       ///< Of the month.
  label,     ///< A whole date, time or period.
  length,    ///< Such as "Quarter", beside its first day.
  clock,     ///< A time of day.
  slot,      ///< The number of an hour, or of a shorter part of the day.
  interval,  ///< The number of a part of that hour.
  end,       ///< A date or a time.
  zone,
  repeated_hour,  ///< A flag.
};

/// Columns that together give a time, and how they are written.
struct TimeColumns {
  std::vector<std::pair<TimePart, int>> columns;  ///< In order. Messages name the first.
  Dialect dialect;
  std::string format;        ///< If set, read_formatted() reads the dates,
  bool is_one_text = false;  ///< or all the cells together, with spaces between them.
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

/// How much the rows' times say.
enum class Dating : std::uint8_t {
  dates,
  months,  ///< Their years are made up.
  order,   ///< They are as far apart as the deliveries, and no more.
  stages,  ///< Each is the number of a stage.
  nearby,  ///< Each is a nearby number.
};

/// Columns are -1 if there is none.
struct Schema {
  int value = -1;  ///< The column of the prices, or of whatever numbers the table is read for.
  int discount = -1;
  int load = -1;                  ///< The column that says base or peak.
  Load usual_load = Load::base;   ///< That of a quote whose row names none.
  std::optional<Load> only_load;  ///< That of every quote, whatever it is called.
  char decimal = 0;  ///< 0 if nothing shows it. A number such as 1.050 is then refused.
  double scale = 1;

  TimeColumns delivery;    ///< None if the rows are the stages in order.
  TimeColumns trade_date;  ///< For a table of expiries, the last trading day.
  Dating dating = Dating::dates;

  /// The lengths that a date or a time may have, the longest first. It has the first on whose
  /// boundary it falls, and that ends by the next row. Empty if the periods stay as written.
  std::vector<Length> resolution;
  bool names_ends = false;        ///< A time is the last of its interval, and slots count from 1.
  bool includes_last_day = true;  ///< A range of dates does.
  std::optional<Clock> zone;      ///< Empty for the calendar's.
  Seconds day_starts = 0;
  bool counts_elapsed_time = false;       ///< Slots do, and so do not follow the clock.
  std::optional<int> year;                ///< Of the earliest month, if the table names no years.
  std::optional<int> months_to_delivery;  ///< The deliveries are expiries, so much earlier.
  Seconds trade_day_ends = kDay;          ///< A later time is the midnight that begins the next.
};

/// A table with only the rows that are wanted, and how to read them.
struct Series {
  Table table;
  Schema schema;
};

}  // namespace pathwise
