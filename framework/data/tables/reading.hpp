// The steps by which the reader turns one table's rows into quotes. Each throws InputError.
#pragma once

#include <optional>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "data/tables/quotes.hpp"

namespace pathwise {

/// The time of one row, as it is written.
struct RowTime : Label {
  /// A stage, a month ahead, a nearby number, or the slot of the day that `period` is.
  int number = 0;
  int interval = 1;                   ///< Within that slot.
  std::optional<bool> repeated_hour;  ///< The row's flag, if the table has those.
};

/// In row_times.cpp.
class TimeReader {
 public:
  explicit TimeReader(TimeColumns columns) : columns_(std::move(columns)) {}

  /// Empty if a cell cannot be read.
  std::optional<RowTime> operator()(const Row& row);

 private:
  std::optional<Label> label_of(std::string_view cell);
  std::optional<Period> period_with(TimePart part, std::string_view cell, const Period& period);

  TimeColumns columns_;
  // A long file repeats its labels, and reading one is slow.
  std::unordered_map<std::string_view, std::optional<Label>> known_;
};

struct TimedRow : RowTime {
  Row row;
};

/// Those rows whose time can be read, in order.
std::vector<TimedRow> read_times(std::span<const Row> rows, const TimeColumns& columns);

struct Reading {
  Quotes& owner;
  const Schema& schema;
  const Horizon& horizon;
  const Clock* clock;  ///< The table's, or else the calendar's. Null if neither has one.
  std::vector<Quote> quotes;

  void limit_dating(Dating most) const { owner.dating = std::max(owner.dating, most); }

  void warn_near(Seconds moment, const InputError& warning) const {
    owner.local_warnings.emplace_back(moment, warning.what());
  }
};

/// Supplies the decade of NGF5 and the year of Jan, and never by today's date. In years.cpp.
void complete_years(Reading& reading);

/// For months without years, as they follow one another in a table: how many months after January
/// of the earliest one's year each is. They run forwards or backwards, whichever is shorter.
std::vector<int> months_in_turn(const std::vector<Period>& periods);

/// Gives dates and times their lengths, still in civil time. Deliveries of a day or more become
/// whole days, unless the stages are shorter. In deliveries.cpp, like the next two.
void give_lengths(Reading& reading);

/// To the nearest five minutes, if that is within a minute: a spreadsheet's times drift, and 23:59
/// stands for midnight.
Seconds rounded_time(Seconds time);

/// The day that a date with a time stands for, since exports often turn a local midnight into the
/// evening before in UTC. Empty if it may be either day. `by_month`: only the month matters.
std::optional<Seconds> day_named(const Period& time, const Horizon& horizon, bool by_month);

/// Gives times their offsets from UTC, also where the clocks skip an hour or repeat one. In
/// moments.cpp, like the next.
void put_on_clock(Reading& reading);

/// The numbered part of a day.
Period slot_period(const Period& day, const RowTime& time, const Reading& reading);

}  // namespace pathwise
