// What a cell or a key says about time.
#pragma once

#include <cstdint>
#include <optional>

#include "base/time/civil.hpp"

namespace pathwise {

/// In civil time, as written.
struct Period {
  enum class Unit : std::uint8_t {
    time,  ///< A date with a time of day. Neither it nor a date says how long it lasts.
    date,
    span,  ///< A week, a month, a season or the like, or two ends.
  };
  /// What has to come from elsewhere. Until then, such periods lie in or after kPlaceholderYear.
  enum class Lack : std::uint8_t {
    nothing,
    decade,  ///< As in NGF5.
    year,    ///< As in Jan or Q1.
    day,     ///< As in 06:00.
  };
  static constexpr int kPlaceholderYear = 2000;

  Seconds begin = 0;
  Seconds end = 0;  ///< Equals `begin`, unless this is a span.
  /// From UTC, if they are written.
  std::optional<std::int32_t> begin_offset;
  std::optional<std::int32_t> end_offset;
  Unit unit = Unit::date;
  Lack lack = Lack::nothing;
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

  /// When it begins, as far as it says so itself.
  [[nodiscard]] Seconds moment() const { return begin - begin_offset.value_or(0); }

  /// 0 unless it is made of whole months.
  [[nodiscard]] int whole_months() const {
    const bool fits = end - begin >= kShortestMonth && begin == begin_of_month(month_of(begin)) &&
                      end == begin_of_month(month_of(end));
    return fits ? month_of(end) - month_of(begin) : 0;
  }

  /// Of one that lacks its day.
  [[nodiscard]] Period on_day(Seconds day) const {
    Period dated = *this;
    dated.begin += day - begin_of({kPlaceholderYear, 1});
    dated.end += dated.begin - begin;
    dated.lack = Lack::nothing;
    return dated;
  }

  [[nodiscard]] Period years_later(int years) const {
    Period later = *this;
    later.begin = add_months(begin, 12 * years);
    later.end = add_months(end, 12 * years);
    later.lack = Lack::nothing;
    return later;
  }

  bool operator==(const Period&) const = default;
};

}  // namespace pathwise
