// A schema says all that the reader needs to know of a table. The user can state any of it as keys,
// and data/infer fills in the rest.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "data/tables/source.hpp"
#include "data/words/headers.hpp"
#include "data/words/periods.hpp"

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
  day,     ///< Of the month.
  label,   ///< A whole date, time or period.
  length,  ///< Such as "Quarter", beside its first day.
  clock,   ///< A time of day.
  slot,    ///< The number of an hour, or of a shorter part of the day.
  minute,
  interval,  ///< The number of a part of that hour.
  end,       ///< A date or a time.
  zone,
  repeated_hour,  ///< A flag.
};

/// Columns that together give a time, and how they are written.
struct TimeColumns {
  struct Column {
    TimePart part = TimePart::label;
    int index = 0;
  };

  std::vector<Column> columns;  ///< In the order of their parts. Messages name the first.
  Dialect dialect;
  std::string format;        ///< If set, read_formatted() reads the label and the end.
  bool is_one_text = false;  ///< Or else all the cells together, with spaces between them.
  Seconds wraps_before = 0;  ///< An earlier time of day is on the day after its date.

  /// -1 if no column has that part.
  [[nodiscard]] int find(TimePart part) const;
  [[nodiscard]] bool has(TimePart part) const { return find(part) >= 0; }
  [[nodiscard]] int first() const { return columns.empty() ? -1 : columns[0].index; }
};

/// A delivery that lasts from one day of trading to the next, over a weekend or a holiday.
inline constexpr Length kTradingDay{0, kDay + 1};

/// So long before midnight, a time in UTC may be the next midnight in Europe.
inline constexpr Seconds kEvening = 4 * kHour;

struct Schema {
  std::vector<Condition> where;
  int value = -1;  ///< The column of the prices, or of whatever numbers the table is read for.
  int peak = -1;   ///< The column of peak prices, beside base prices.
  bool is_peak = false;  ///< This is the schema of that column.
  int discount = -1;
  int load = -1;               ///< The column that says base or peak.
  bool ignores_loads = false;  ///< Every quote is for all hours, whatever it is called.
  char decimal = 0;            ///< 0 if nothing shows it. A number such as 1.050 is then refused.
  double scale = 1;

  TimeColumns delivery;         ///< None if the rows are the stages in order.
  TimeColumns trade_date;       ///< For a table of expiries, the last trading day.
  bool has_date_order = false;  ///< The order in their dialects matters.

  /// The lengths that a date or a time may have, the longest first. It has the first on whose
  /// boundary it falls, and that ends by the next row. Empty if the periods stay as written.
  std::vector<Length> resolution;
  bool names_ends = false;  ///< A time is the last of its interval, and slots count from 1.
  std::optional<bool> includes_last_day;  ///< Set if there are ranges of dates.
  std::string time_zone;                  ///< Empty for the calendar's.
  std::optional<Seconds> day_starts;
  bool counts_elapsed_time = false;       ///< Slots do, and so do not follow the clock.
  std::optional<int> year;                ///< Of the earliest month, if the table names no years.
  std::optional<int> months_to_delivery;  ///< The deliveries are expiries, so much earlier.
  bool gives_only_order = false;    ///< The deliveries are expiries, which only order the rows.
  bool trades_at_midnight = false;  ///< A trade date in the evening is the next day.
};

/// A table with only the rows that are wanted, and how to read them.
struct Series {
  Table table;
  Schema schema;
};

/// As the key `resolution` writes it, and back. The latter throws InputError.
std::string length_text(Length length);
Length read_length(const Value& key);

/// The setting that states all of a schema. Keys that the source lacks have no `place`.
Value keys_of(const Series& series, const Source& source, Purpose purpose);

}  // namespace pathwise
