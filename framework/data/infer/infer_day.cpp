// Which end of its interval a time names, and when the table's days begin.
#include <ranges>

#include "data/infer/schema_inference.hpp"

namespace pathwise {
namespace {

/// Whether a column such as "00:00 - 00:15" has the rows' times at that edge.
bool ranges_have_times_at(Seconds Period::*edge, const SchemaInference& inference) {
  const auto first =
      std::span(inference.times).first(std::min<std::size_t>(inference.times.size(), 10));
  return std::ranges::any_of(std::views::iota(0, inference.table.width()), [&](int column) {
    return std::ranges::all_of(first, [&](const TimedRow& time) {
      const Period range = read_period_label(time.row.at(column), inference.schema.delivery.dialect)
                               .value_or(PeriodLabel())
                               .period;
      return range.end > range.begin && range.is_within_a_day() &&
             time_of_day(range.*edge) == time_of_day(time.period.begin);
    });
  });
}

bool runs_to_24(const SchemaInference& inference, int column) {
  const auto has = [&](std::string_view clock) {
    return std::ranges::any_of(inference.times, [&](const TimedRow& time) {
      const std::string_view cell = time.row.at(column);
      return cell.substr(0, cell.find(':') + 3).ends_with(clock);
    });
  };
  return has("24:00") && !has("00:00");
}

/// If the times under each date run through midnight, as those of a gas day do, returns the first
/// two times of a date. Otherwise returns nothing.
std::vector<Seconds> first_times_of_wrapped_days(const SchemaInference& inference) {
  const std::vector<TimedRow>& times = inference.times;
  const auto clock_of = [&](std::size_t row) {
    return inference.schema.delivery.has(TimePart::slot) ? times[row].number * kHour
                                                         : time_of_day(times[row].period.begin);
  };
  std::size_t wraps = 0;
  std::size_t steps = 0;
  std::size_t first = 0;
  Seconds after_wrap = 0;
  for (std::size_t row = 1; row < times.size(); ++row) {
    const Seconds step = clock_of(row) - clock_of(row - 1);
    const bool is_same_date =
        midnight(times[row].period.begin) == midnight(times[row - 1].period.begin);
    if (is_same_date && step <= -22 * kHour) {
      ++wraps;
      after_wrap = clock_of(row);
    }
    steps += step >= 0 && step <= kHour ? 1 : 0;
    first = first == 0 && !is_same_date && row + 1 < times.size() ? row : first;
  }
  return wraps > 0 && after_wrap < clock_of(first) && 10 * (steps + wraps + 1) >= 9 * times.size()
             ? std::vector{clock_of(first), clock_of(first + 1)}
             : std::vector<Seconds>();
}

/// Infers the key `times`: "beginning" or "ending", or "" if nothing shows which.
const char* which_end(const SchemaInference& inference, int column,
                      const std::vector<Seconds>& wrapped) {
  if (inference.is_for(Purpose::zero_rates)) {  // A maturity is not an interval.
    return "";
  }
  const ColumnKind kind = inference.column_kinds[column];
  std::vector<Seconds> times;
  for (const TimedRow& time : inference.times) {
    times.insert(times.end(), time.period.unit == Period::Unit::time ? 1 : 0, time.period.begin);
  }
  const bool has_time_of_day = std::ranges::any_of(times, time_of_day);
  if (has_time_of_day && ranges_have_times_at(&Period::begin, inference)) {
    return "beginning";
  }
  if (kind == ColumnKind::end || kind == ColumnKind::hour_ending ||
      (has_time_of_day &&
       (ranges_have_times_at(&Period::end, inference) || runs_to_24(inference, column) ||
        folded(inference.header(column)) == "settlementdate" ||
        has_word(title_of(inference.table), " hourending intervalending periodending ") ||
        (!wrapped.empty() && wrapped[1] == 2 * wrapped[0])))) {
    return "ending";
  }
  // Whole days from 00:15 to 00:00 may be stamped by their ends, or be cut on another clock.
  if (!has_time_of_day || time_of_day(std::ranges::max(times)) != 0) {
    return "";
  }
  times = sorted_unique(std::move(times));
  if (times.size() > 2 && time_of_day(times[0]) == times[1] - times[0] &&
      kind != ColumnKind::begin && !inference.times[0].period.begin_offset) {
    throw inference.error(
        column,
        "and the times run from {} to midnight, as the ends of intervals do. If they are, {}; "
        R"(if not, times = "beginning")",
        clock_text(time_of_day(times[0])), inference.source.advice("times", "ending"));
  }
  return "";
}

}  // namespace

void infer_day(SchemaInference& inference) {
  Schema& schema = inference.schema;
  TimeColumns& time = schema.delivery;
  const bool has_parts = time.has(TimePart::clock) || time.has(TimePart::slot);
  const std::vector<Seconds> wrapped =
      has_parts ? first_times_of_wrapped_days(inference) : std::vector<Seconds>();
  if (time.has(TimePart::slot) && !wrapped.empty()) {
    throw inference.error(
        time.find(TimePart::slot),
        "and each date's hours run through midnight; number them from the day's first, and "
        R"(give "day_starts")");
  }
  if (inference.times.empty()) {
    return;
  }
  if (!time.has(TimePart::slot)) {
    const int column = time.has(TimePart::clock) ? time.find(TimePart::clock) : time.first();
    schema.times_are_ends = "ending" == inference.stated_or_inferred("times", [&] {
      return which_end(inference, column, wrapped);
    });
  }
  const std::string start = inference.stated_or_inferred("day_starts", [&]() -> std::string {
    const Period& first = inference.times[0].period;
    const auto is_like_first = [&](const TimedRow& each) {
      return time_of_day(each.period.begin) == time_of_day(first.begin);
    };
    const bool has_days = inference.horizon.is_finer_than_days() && !first.begin_offset &&
                          inference.times.size() > 1 &&
                          std::ranges::all_of(inference.times, is_like_first);
    if (!wrapped.empty() || (has_days && !has_parts && time_of_day(first.begin) > 0 &&
                             time_of_day(first.begin) < 12 * kHour)) {
      return clock_text(wrapped.empty()         ? time_of_day(first.begin)
                        : schema.times_are_ends ? 2 * wrapped[0] - wrapped[1]
                                                : wrapped[0]);
    }
    if ((has_parts || has_days) && has_word(inference.header(time.first()), " gasday gastag ")) {
      throw inference.error(time.first(),
                            "a gas day, but nothing shows when that begins; if at six, {}",
                            inference.source.advice("day_starts", "06:00"));
    }
    return "";
  });
  const std::optional<Period> clock = read_date(start, {});
  if (inference.source.has("day_starts") &&
      (!clock || clock->missing != Period::Missing::day || clock->begin_offset)) {
    throw inference.source.find("day_starts")->error(R"(must be a time of day, such as "06:00")");
  }
  schema.day_starts = clock ? time_of_day(clock->begin) : 0;
  time.wraps_before = clock ? schema.day_starts + (schema.times_are_ends ? 1 : 0) : 0;
}

}  // namespace pathwise
