// The steps by which the reader turns one table's rows into quotes. Each throws InputError.
#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "data/tables/quotes.hpp"

namespace pathwise {

/// The time of one row, as it is written.
struct RowTime : PeriodLabel {
  /// The number of a stage, a month ahead, a nearby contract, or a slot of the day in `period`.
  int number = 0;
  int interval = 1;                   ///< The part of that slot, counted from 1.
  std::optional<bool> repeated_hour;  ///< The row's daylight-saving flag, if the table has one.
};

/// Reads a row's time from the given columns. Defined in row_times.cpp.
class TimeReader {
 public:
  explicit TimeReader(TimeColumns columns) : columns_(std::move(columns)) {}

  /// Empty if a cell cannot be read.
  std::optional<RowTime> operator()(const Row& row);

 private:
  std::optional<PeriodLabel> label_of(std::string_view cell);
  std::optional<Period> period_with(TimePart part, std::string_view cell, const Period& period);

  TimeColumns columns_;
  // A long file repeats its labels, and reading one is slow.
  std::unordered_map<std::string_view, std::optional<PeriodLabel>> label_cache_;
};

struct TimedRow : RowTime {
  Row row;
};

/// Those rows whose time can be read, in order.
std::vector<TimedRow> read_times(std::span<const Row> rows, const TimeColumns& columns);

/// What the steps share while one table is read. Its `quotes` are added to `owner` at the end.
struct ReadContext {
  Quotes& owner;
  const Schema& schema;
  const Horizon& horizon;
  const Clock* clock;  ///< The table's, or else the calendar's. Null if neither has one.
  std::vector<Quote> quotes;

  void weaken_delivery_kind(DeliveryKind most) const {
    owner.delivery_kind = std::max(owner.delivery_kind, most);
  }

  void warn_near(Seconds moment, const InputError& warning) const {
    owner.timed_warnings.emplace_back(moment, warning.what());
  }
};

/// Supplies the decade of NGF5 and the year of Jan, and never by today's date. In years.cpp.
void complete_years(ReadContext& context);

/// Orders months that have no years. Each result counts months from January of the earliest year:
/// Nov, Dec, Jan give 10, 11, 12. The rows may run forwards or backwards, whichever spans less.
std::vector<int> consecutive_month_numbers(const std::vector<Period>& periods);

/// Turns dates and times into delivery periods, still in civil time. Deliveries of a day or more
/// become whole days, unless the stages are shorter. This and the next two are in deliveries.cpp.
void assign_delivery_lengths(ReadContext& context);

/// Rounds to the nearest five minutes if that is within a minute. A spreadsheet's times drift, and
/// 23:59 stands for midnight.
Seconds rounded_time(Seconds time);

/// The day that a date with a time stands for, since exports often turn a local midnight into the
/// evening before in UTC. Empty if it may be either day. With `by_month`, only the month matters.
std::optional<Seconds> intended_day(const Period& time, const Horizon& horizon, bool by_month);

/// Gives times their offsets from UTC, also where the clocks skip an hour or repeat one. This and
/// the next are in utc_offsets.cpp.
void assign_utc_offsets(ReadContext& context);

/// The period of a numbered slot of `day`, such as hour 7.
Period slot_period(const Period& day, const RowTime& time, const ReadContext& context);

}  // namespace pathwise
