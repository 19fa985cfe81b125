// Which end of its interval a time names, and when the table's days begin.
#include <ranges>

#include "data/infer/draft.hpp"

namespace pathwise {
namespace {

/// Whether a column such as "00:00 - 00:15" has the rows' times at that edge.
bool ranges_have_times_at(Seconds Period::*edge, const Draft& draft) {
  const auto first = std::span(draft.times).first(std::min<std::size_t>(draft.times.size(), 10));
  return std::ranges::any_of(std::views::iota(0, draft.table.width()), [&](int column) {
    return std::ranges::all_of(first, [&](const TimedRow& time) {
      const Period range =
          read_label(time.row.at(column), draft.schema.delivery.dialect).value_or(Label()).period;
      return range.end > range.begin && range.is_within_a_day() &&
             time_of_day(range.*edge) == time_of_day(time.period.begin);
    });
  });
}

bool runs_to_24(const Draft& draft, int column) {
  const auto has = [&](std::string_view clock) {
    return std::ranges::any_of(draft.times, [&](const TimedRow& time) {
      const std::string_view cell = time.row.at(column);
      return cell.substr(0, cell.find(':') + 3).ends_with(clock);
    });
  };
  return has("24:00") && !has("00:00");
}

/// If each date's times run through midnight, as those of a gas day do: its first and its second.
std::vector<Seconds> first_times_of_wrapped_days(const Draft& draft) {
  const std::vector<TimedRow>& times = draft.times;
  const auto clock_of = [&](std::size_t row) {
    return draft.schema.delivery.has(TimePart::slot) ? times[row].number * kHour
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

/// Empty if nothing says that they are ends.
const char* which_end(const Draft& draft, int column, const std::vector<Seconds>& wrapped) {
  if (draft.wanted.name == "interest_rate") {  // A maturity is a moment, and ends no interval.
    return "";
  }
  const Heading heading = draft.headings[column];
  std::vector<Seconds> times;
  for (const TimedRow& time : draft.times) {
    times.insert(times.end(), time.period.unit == Period::Unit::time ? 1 : 0, time.period.begin);
  }
  const bool has_times = std::ranges::any_of(times, time_of_day);
  if (has_times && ranges_have_times_at(&Period::begin, draft)) {
    return "beginning";
  }
  if (heading == Heading::end || heading == Heading::hour_ending ||
      (has_times && (ranges_have_times_at(&Period::end, draft) || runs_to_24(draft, column) ||
                     folded(draft.header(column)) == "settlementdate" ||
                     has_word(title_of(draft.table), " hourending intervalending periodending ") ||
                     (!wrapped.empty() && wrapped[1] == 2 * wrapped[0])))) {
    return "ending";
  }
  // Whole days from 00:15 to 00:00 may be stamped by their ends, or be cut on another clock.
  if (!has_times || time_of_day(std::ranges::max(times)) != 0) {
    return "";
  }
  times = sorted_once_each(std::move(times));
  if (times.size() > 2 && time_of_day(times[0]) == times[1] - times[0] &&
      heading != Heading::begin && !draft.times[0].period.begin_offset) {
    throw draft.error(
        column,
        "and the times run from {} to midnight, as the ends of intervals do. If they are, {}; "
        R"(if not, times = "beginning")",
        clock_text(time_of_day(times[0])), draft.source.advice("times", "ending"));
  }
  return "";
}

}  // namespace

void infer_day(Draft& draft) {
  Schema& schema = draft.schema;
  TimeColumns& time = schema.delivery;
  const bool has_parts = time.has(TimePart::clock) || time.has(TimePart::slot);
  const std::vector<Seconds> wrapped =
      has_parts ? first_times_of_wrapped_days(draft) : std::vector<Seconds>();
  if (time.has(TimePart::slot) && !wrapped.empty()) {
    throw draft.error(
        time.find(TimePart::slot),
        "and each date's hours run through midnight; number them from the day's first, and "
        R"(give "day_starts")");
  }
  if (draft.times.empty()) {
    return;
  }
  if (!time.has(TimePart::slot)) {
    const int column = time.has(TimePart::clock) ? time.find(TimePart::clock) : time.first();
    schema.names_ends =
        "ending" == draft.settle("times", [&] { return which_end(draft, column, wrapped); });
  }
  const std::string start = draft.settle("day_starts", [&]() -> std::string {
    const Period& first = draft.times[0].period;
    const auto is_like_first = [&](const TimedRow& each) {
      return time_of_day(each.period.begin) == time_of_day(first.begin);
    };
    const bool has_days = draft.horizon.is_finer_than_days() && !first.begin_offset &&
                          draft.times.size() > 1 && std::ranges::all_of(draft.times, is_like_first);
    if (!wrapped.empty() || (has_days && !has_parts && time_of_day(first.begin) > 0 &&
                             time_of_day(first.begin) < 12 * kHour)) {
      return clock_text(wrapped.empty()     ? time_of_day(first.begin)
                        : schema.names_ends ? 2 * wrapped[0] - wrapped[1]
                                            : wrapped[0]);
    }
    if ((has_parts || has_days) && has_word(draft.header(time.first()), " gasday gastag ")) {
      throw draft.error(time.first(),
                        "a gas day, but nothing shows when that begins; if at six, {}",
                        draft.source.advice("day_starts", "06:00"));
    }
    return "";
  });
  const std::optional<Period> clock = read_date(start, {});
  if (draft.source.has("day_starts") &&
      (!clock || clock->lack != Period::Lack::day || clock->begin_offset)) {
    throw draft.source.find("day_starts")->error(R"(must be a time of day, such as "06:00")");
  }
  schema.day_starts = clock ? time_of_day(clock->begin) : 0;
  time.wraps_before = clock ? schema.day_starts + (schema.names_ends ? 1 : 0) : 0;
}

}  // namespace pathwise
