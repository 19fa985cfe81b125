// A time, a date or a range of them, as read from a cell or a key.
#pragma once

#include <cstdint>
#include <optional>

#include "base/time/civil.hpp"

namespace pathwise {

/// `begin` and `end` are civil (wall-clock) times, as they were written.
struct Period {
  enum class Unit : std::uint8_t {
    time,  ///< A date with a time of day. Neither it nor a date says how long it lasts.
    date,
    span,  ///< A week, a month, a season or the like, or two ends.
  };
  /// The part of the date that the text leaves out. Until it is supplied, the period lies in or
  /// after kPlaceholderYear.
  enum class Missing : std::uint8_t {
    nothing,
    decade,  ///< As in NGF5.
    year,    ///< As in Jan or Q1.
    day,     ///< As in 06:00.
  };
  static constexpr int kPlaceholderYear = 2000;

  Seconds begin = 0;
  Seconds end = 0;  ///< Equals `begin`, unless this is a span.
  /// The offsets from UTC in seconds, if the text gives them.
  std::optional<std::int32_t> begin_offset;
  std::optional<std::int32_t> end_offset;
  Unit unit = Unit::date;
  Missing missing = Missing::nothing;
  bool is_winter_time = false;    ///< As "02:00 CET" is: the second of a repeated hour.
  bool is_range_of_days = false;  ///< Its end was written as a date, and that day is included.

  static Period day(Seconds begin) { return {begin, begin}; }
  static Period span(Seconds begin, Seconds end) {
    return {.begin = begin, .end = end, .unit = Unit::span};
  }
  static Period months(int first, int count) {
    return span(begin_of_month(first), begin_of_month(first + count));
  }

  [[nodiscard]] bool is_day() const { return unit == Unit::date; }
  /// The first time after it. A date stands for its whole day.
  [[nodiscard]] Seconds after() const { return is_day() ? begin + kDay : end; }

  /// Whether it is a time of day, or lasts less than a day.
  [[nodiscard]] bool is_within_a_day() const { return !is_day() && end - begin < kShortestDay; }

  /// The beginning in UTC if the offset is known, and else in civil time.
  [[nodiscard]] Seconds moment() const { return begin - begin_offset.value_or(0); }

  /// The length in months, or 0 if the period is not made of whole months.
  [[nodiscard]] int whole_months() const {
    const bool fits = end - begin >= kShortestMonth && begin == begin_of_month(month_of(begin)) &&
                      end == begin_of_month(month_of(end));
    return fits ? month_of(end) - month_of(begin) : 0;
  }

  /// Places a time of day that has no date, such as 06:00, on `day`.
  [[nodiscard]] Period on_day(Seconds day) const {
    Period dated = *this;
    dated.begin += day - begin_of({kPlaceholderYear, 1});
    dated.end += dated.begin - begin;
    dated.missing = Missing::nothing;
    return dated;
  }

  [[nodiscard]] Period years_later(int years) const {
    Period later = *this;
    later.begin = add_months(begin, 12 * years);
    later.end = add_months(end, 12 * years);
    later.missing = Missing::nothing;
    return later;
  }

  bool operator==(const Period&) const = default;
};

}  // namespace pathwise
