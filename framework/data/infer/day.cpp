// Which end of its interval a time names, and when the table's days begin.
#include <fmt/core.h>

#include <algorithm>

#include "data/infer/draft.hpp"

namespace pathwise {
namespace {

// A column such as "00:00 - 00:15" beside a time shows which end that is.
std::optional<bool> ends_by_ranges(const Draft& draft) {
  TimeReader read(draft.schema.delivery);
  for (int column = 0; column < draft.table.width(); ++column) {
    const auto mostly_at = [&](Seconds Period::*edge) {
      return 2 * std::ranges::count_if(
                     draft.sample,
                     [&](const Row& row) {
                       const std::optional<RowTime> time = read(row);
                       const std::optional<Label> range =
                           read_label(row.at(column), draft.schema.delivery.dialect);
                       return time && range && range->period.unit == Period::Unit::span &&
                              range->period.is_within_a_day() &&
                              time_of_day(range->period.*edge) == time_of_day(time->period.begin);
                     }) >
             std::ssize(draft.sample);
    };
    if (mostly_at(&Period::begin) != mostly_at(&Period::end)) {
      return mostly_at(&Period::end);
    }
  }
  return std::nullopt;
}

bool runs_to_24(const Draft& draft, int column) {
  const auto has = [&](std::string_view time) {
    return std::ranges::any_of(draft.table.rows, [&](const Row& row) {
      const std::size_t colon = row.at(column).find(':');
      return colon >= 2 && colon != std::string_view::npos &&
             row.at(column).substr(colon - 2, 5) == time;
    });
  };
  return has("24:00") && !has("00:00");
}

// Whole days from 00:15 to 00:00 may be stamped by their ends, or be cut on another clock.
void refuse_days_that_end_at_midnight(const Draft& draft, int column) {
  constexpr Seconds kNever = std::numeric_limits<Seconds>::max();
  std::array first{kNever, kNever};  // And the second.
  Seconds last = 0;
  for (const std::optional<RowTime>& time : draft.times) {
    if (time && time->period.begin != first[0]) {
      const Seconds begin = time->period.begin;
      first = {std::min(first[0], begin), std::min(first[1], std::max(first[0], begin))};
      last = std::max(last, begin);
    }
  }
  if (last > first[1] && time_of_day(last) == 0 && time_of_day(first[0]) == first[1] - first[0]) {
    throw draft.error(
        column,
        fmt::format(
            R"(and the times run from {} to midnight, as the ends of intervals do. If they are, {}; if not, times = "beginning")",
            clock_text(time_of_day(first[0])), draft.source.advice("times", R"("ending")")));
  }
}

/// If each date's times run through midnight, as those of a gas day do: its first and its second.
std::optional<std::pair<Seconds, Seconds>> first_times_of_wrapped_days(const Draft& draft) {
  const bool has_slots = draft.schema.delivery.has(TimePart::slot);
  std::vector<std::pair<Seconds, Seconds>> rows;  // Each row's date, and its time of day.
  for (const std::optional<RowTime>& time : draft.times) {
    if (time) {
      const Seconds begin = time->period.begin;
      rows.emplace_back(midnight(begin), has_slots ? time->number * kHour : time_of_day(begin));
    }
  }
  int wraps = 0;
  int steps = 0;
  std::optional<std::size_t> first;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const Seconds step = rows[row].second - rows[row - 1].second;
    wraps += rows[row].first == rows[row - 1].first && step <= -22 * kHour ? 1 : 0;
    steps += step >= 0 && step <= kHour ? 1 : 0;
    first = !first && rows[row].first != rows[row - 1].first && row + 1 < rows.size() ? row : first;
  }
  const std::size_t row = first.value_or(0);
  return wraps > 0 && 10 * (steps + wraps) >= 9 * (std::ssize(rows) - 1)
             ? std::optional(std::pair(rows[row].second, rows[row + 1].second))
             : std::nullopt;
}

Seconds stated_day_start(const Value& key) {
  const std::optional<Period> time = read_date(key.text, {});
  if (!time || time->lack != Period::Lack::day || time->begin_offset) {
    throw key.error(R"(must be a time of day, such as "06:00")");
  }
  return time_of_day(time->begin);
}

}  // namespace

void infer_ends_and_days(Draft& draft) {
  Schema& schema = draft.schema;
  TimeColumns& time = schema.delivery;
  const int column = time.has(TimePart::clock) ? time.find(TimePart::clock) : time.first();
  const bool has_parts = time.has(TimePart::clock) || time.has(TimePart::slot);
  const auto wrapped = has_parts ? first_times_of_wrapped_days(draft) : std::nullopt;
  const auto [first_time, second_time] = wrapped.value_or(std::pair<Seconds, Seconds>());
  const bool has_points = std::ranges::any_of(draft.times, [](const std::optional<RowTime>& each) {
    return each && each->period.unit == Period::Unit::time && time_of_day(each->period.begin) != 0;
  });
  if (draft.source.find("times") != nullptr) {
    schema.names_ends = draft.source.text("times") == "ending";
  } else if (!time.has(TimePart::slot) && !draft.times.empty()) {
    const Heading heading = draft.headings[column];
    const std::optional<bool> shown = has_points ? ends_by_ranges(draft) : std::nullopt;
    schema.names_ends = shown.value_or(
        heading == Heading::end || heading == Heading::hour_ending ||
        (has_points && (folded(draft.table.header.at(column)) == "settlementdate" ||
                        runs_to_24(draft, column) || (wrapped && second_time == 2 * first_time))));
    const auto first = std::ranges::find_if(draft.times, &std::optional<RowTime>::has_value);
    if (has_points && !shown && !schema.names_ends && !wrapped && heading != Heading::begin &&
        !(*first)->period.begin_offset) {
      refuse_days_that_end_at_midnight(draft, column);
    }
  }

  if (wrapped && time.has(TimePart::slot)) {
    throw draft.error(
        time.find(TimePart::slot),
        R"(and each date's hours run through midnight; number them from the day's first, and give "day_starts")");
  }
  const bool has_gas_days = std::ranges::any_of(time.columns, [&](const auto& each) {
    return has_word(draft.table.header.at(each.index), " gasday gastag ");
  });
  if (const Value* key = draft.source.find("day_starts")) {
    schema.day_starts = stated_day_start(*key);
  } else if (wrapped) {
    schema.day_starts = schema.names_ends ? 2 * first_time - second_time : first_time;
  } else if (has_gas_days && (has_parts || (!has_points && draft.horizon.is_finer_than_days()))) {
    throw draft.error(time.first(), "a gas day, but nothing shows when that begins; if at six, " +
                                        draft.source.advice("day_starts", R"("06:00")"));
  }
  if (schema.day_starts && time.has(TimePart::clock)) {
    time.wraps_before = *schema.day_starts + (schema.names_ends ? 1 : 0);
  }
}

}  // namespace pathwise
