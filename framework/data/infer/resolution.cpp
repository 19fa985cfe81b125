// How long a bare date or time delivers, whether a range takes in its last day, and the year of
// months that name none.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/text/numbers.hpp"
#include "data/infer/draft.hpp"
#include "data/infer/numbering.hpp"
#include "data/tables/years.hpp"

namespace pathwise {
namespace {

using Unit = Period::Unit;

constexpr Length kOneMonth{1};
constexpr Length kOneDay{0, kDay};

/// Times in order, each once.
class Axis {
 public:
  explicit Axis(std::vector<Seconds> times) : times_(std::move(times)) {
    if (!std::ranges::is_sorted(times_)) {
      std::ranges::sort(times_);
    }
    times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
    for (std::size_t i = 1; i < times_.size(); ++i) {
      least_ = least_ == 0 ? step(i) : std::min(least_, step(i));
    }
  }

  [[nodiscard]] const std::vector<Seconds>& times() const { return times_; }
  [[nodiscard]] std::size_t size() const { return times_.size(); }
  [[nodiscard]] Seconds step(std::size_t to) const { return times_[to] - times_[to - 1]; }

  /// 0 if there are no two times.
  [[nodiscard]] Seconds least_step() const { return least_; }

  [[nodiscard]] bool all(const auto& holds) const { return std::ranges::all_of(times_, holds); }

 private:
  std::vector<Seconds> times_;
  Seconds least_ = 0;
};

bool is_first_of_month(Seconds day) { return date_of(day).day == 1; }

// A market may have gone from hours to quarters, or a curve from quarters to hours. Steps of an
// hour among the quarters are gaps.
std::vector<Length> lengths_within_a_day(const Axis& axis) {
  for (const Seconds length : {kHour, kHour / 2}) {
    std::vector<bool> is_long(axis.size() - 1);
    for (std::size_t to = 1; to < axis.size(); ++to) {
      is_long[to - 1] = axis.step(to) >= length && axis.times()[to - 1] % length == 0;
    }
    const auto steps = std::ranges::count(is_long, true);
    const bool is_at_one_end =
        std::ranges::is_sorted(is_long) || std::ranges::is_sorted(is_long, std::greater());
    if (length > axis.least_step() && steps >= 2 && is_at_one_end &&
        axis.step(is_long[0] ? 1 : axis.size() - 1) == length) {
      return {{0, length}, {0, axis.least_step()}};
    }
  }
  return {{0, axis.least_step()}};
}

class LengthChoice {
 public:
  explicit LengthChoice(Draft& draft)
      : draft_(draft),
        schema_(draft.schema),
        horizon_(draft.horizon),
        column_(schema_.delivery.first()) {}

  std::vector<Length> run() {
    const auto is_point = [](const Period& period, bool /*has_value*/) {
      return period.unit != Unit::span;
    };
    const Axis points = axis_of(is_point);
    const Axis valued = axis_of(
        [](const Period& period, bool has_value) { return has_value && period.is_within_a_day(); });
    if (points.size() == 0) {
      return has_blanks_within_hours(valued) ? lengths_within_a_day(valued) : std::vector<Length>();
    }
    const bool are_times = points.size() > 1 ? points.least_step() < kShortestDay
                                             : valued.size() > 0 && horizon_.is_finer_than_days();
    const bool holds_until_next = draft_.wanted.purpose == Purpose::term && !schema_.names_ends;
    if (!horizon_.has_dates() && !holds_until_next) {
      return horizon_.months_per_stage() > 0  ? std::vector{kOneMonth}
             : are_times && points.size() > 1 ? std::vector{Length{0, points.least_step()}}
                                              : std::vector<Length>();
    }
    if (are_times) {
      return points.size() == 1
                 ? std::vector{Length{0, std::lround(365 * kDay / horizon_.stages_per_year())}}
                 : lengths_within_a_day(valued.least_step() == points.least_step() ||
                                                has_blanks_within_hours(valued)
                                            ? valued
                                            : points);
    }
    return holds_until_next ? std::vector<Length>() : lengths_of_dates(points);
  }

 private:
  [[nodiscard]] Axis axis_of(const auto& takes) const {
    std::vector<Seconds> times;
    for (std::size_t row = 0; row < draft_.times.size(); ++row) {
      const std::string_view value = draft_.table.rows[row].at(schema_.value);
      if (const std::optional<RowTime>& time = draft_.times[row];
          time && time->period.lack != Period::Lack::year &&
          takes(time->period, (!value.empty() && is_digit(value.back())) || !is_blank(value))) {
        times.push_back(rounded_time(time->period.moment()));
      }
    }
    return Axis(std::move(times));
  }

  // A series of hours may stand in a table of quarters, with its price in the first of each.
  [[nodiscard]] bool has_blanks_within_hours(const Axis& valued) const {
    const Axis blank = axis_of([](const Period& period, bool has_value) {
      return !has_value && period.is_within_a_day();
    });
    if (valued.size() < 2 || blank.size() == 0) {
      return false;
    }
    const Seconds length = lengths_within_a_day(valued)[0].seconds;
    return (length == kHour || length == kHour / 2) &&
           std::ranges::count_if(blank.times(), [&](Seconds time) { return time % length != 0; }) >=
               2 &&
           std::ranges::any_of(valued.times(), [&](Seconds time) {
             return time % length == 0 &&
                    std::ranges::binary_search(blank.times(), time + blank.least_step());
           });
  }

  std::vector<Length> lengths_of_dates(const Axis& points) {
    const bool by_month = points.least_step() >= 20 * kDay;
    std::vector<Seconds> named;
    std::set<Seconds> times_of_day;
    std::vector<Period> spans;
    for (const std::optional<RowTime>& time : draft_.times) {
      if (time && time->period.unit == Unit::span) {
        spans.push_back(time->period);
      } else if (time) {
        named.push_back(
            day_named(time->period.begin, time->period.begin_offset, horizon_, by_month).day);
        times_of_day.insert(time_of_day(time->period.begin));
      }
    }
    if (const Seconds time = *times_of_day.begin(); horizon_.is_finer_than_days() &&
                                                    times_of_day.size() == 1 && time > 0 &&
                                                    time < 12 * kHour && !schema_.day_starts) {
      schema_.day_starts = time;
    }
    const Axis days(std::move(named));
    const std::vector<Seconds>& all = days.times();
    if (draft_.headings[column_] == Heading::quarter) {
      return {{3}};
    }
    if (days.size() == 1) {
      return spans.empty() ? length_of_one_date(days)
                           : std::vector{length_among_spans(all[0], spans)};
    }
    const bool has_balance = std::ranges::any_of(spans, [&](const Period& span) {
      return !is_first_of_month(span.begin) && std::ranges::binary_search(all, span.begin - kDay);
    });
    const auto firsts =
        std::find_if_not(all.rbegin(), all.rend(), is_first_of_month) - all.rbegin();
    if (has_balance ||
        (!by_month && firsts >= 2 && firsts + 1 < std::ssize(all) && !schema_.names_ends)) {
      return {kOneMonth, kOneDay};
    }
    if (by_month ||
        (firsts >= 2 && !schema_.names_ends)) {  // The first may be the rest of its month.
      return {length_in_months(days)};
    }
    if (days.all([&](Seconds day) { return (day - all[0]) % kWeek == 0; })) {
      return {length_of_week(all[0])};
    }
    // Only a record of years is sure to leave out weekends on purpose.
    return {all.back() - all[0] > 365 * kDay &&
                    days.all([](Seconds day) { return weekday_of(day) < 5; })
                ? kTradingDay
                : kOneDay};
  }

  std::vector<Length> length_of_one_date(const Axis& days) {
    return {horizon_.months_per_stage() > 0 || draft_.wanted.purpose == Purpose::history
                ? length_in_months(days)
            : horizon_.stages_per_year() < 60 ? length_of_week(days.times()[0])
                                              : kOneDay};
  }

  [[nodiscard]] Length length_among_spans(Seconds day, const std::vector<Period>& spans) const {
    const auto any = [&](const auto& holds) { return std::ranges::any_of(spans, holds); };
    const Seconds next_month = add_months(day, 1);
    if (!is_first_of_month(day) || any([&](const Period& span) {
          return span.begin < next_month &&
                 (span.begin > day || (span.begin == day && span.end <= next_month));
        })) {
      return kOneDay;
    }
    if (any([&](const Period& span) { return span.begin <= day && span.end > day; })) {
      const auto row = std::ranges::find_if(draft_.times,
                                            [](const auto& time) {
                                              return time && time->period.unit != Unit::span;
                                            }) -
                       draft_.times.begin();
      throw InputError(draft_.table.about(
          draft_.table.rows[row], column_,
          fmt::format(
              R"(which may be that day or its whole month; write it as "{0} to {0}", or as {1})",
              date_text(day), month_text(month_of(day)))));
    }
    return kOneMonth;
  }

  // Dates that are all the first days of stages, or all the last, name those stages.
  Length length_in_months(const Axis& days) {
    refuse_expiries(days);
    const int step = std::max(horizon_.months_per_stage(), 1);
    const auto begins_stage = [&](Seconds day) {
      return is_first_of_month(day) &&
             (month_of(day) - month_of(horizon_.clock().civil(horizon_.delivery(0)))) % step == 0;
    };
    if (step > 1 && draft_.source.text("times") != "beginning" &&
        days.all([&](Seconds day) { return begins_stage(day + kDay); })) {
      schema_.names_ends = true;
      return {step};
    }
    return {days.all(begins_stage) ? step : 1};
  }

  // Dates that name months fall on the same day of each, counted from its beginning or its end.
  void refuse_expiries(const Axis& dates) const {
    std::set<int> days;
    for (const Seconds day : dates.times()) {
      days.insert(is_first_of_month(day + kDay) ? 1 : date_of(day).day);
    }
    if (draft_.wanted.purpose == Purpose::history && days.size() > 1 &&
        draft_.source.find("delivery") == nullptr) {
      throw draft_.error(column_, advice_on_expiry(draft_.source));
    }
  }

  // pandas names a week by its last day, and American markets by its Friday.
  Length length_of_week(Seconds day) {
    const int weekday = weekday_of(day);
    const int first = horizon_.stages_per_year() > 50 && horizon_.stages_per_year() < 60
                          ? weekday_of(horizon_.start())
                          : -1;
    if (draft_.source.find("times") == nullptr && !schema_.names_ends &&
        draft_.headings[column_] != Heading::begin && weekday != first && weekday >= 4) {
      if ((weekday + 1) % 7 != first) {
        throw draft_.error(
            column_,
            fmt::format(
                R"(which may be the last day of its week, or the first. If it is the last, {}; if the first, times = "beginning")",
                draft_.source.advice("times", R"("ending")")));
      }
      schema_.names_ends = true;
    }
    return {0, kWeek};
  }

  Draft& draft_;
  Schema& schema_;
  const Horizon& horizon_;
  int column_;
};

// An end is the first day after the delivery if another delivery begins on it, or if both ends are
// the firsts of months. Otherwise it is the last day.
std::optional<bool> includes_last_day(const Draft& draft) {
  std::set<Seconds> begins;
  std::set<std::pair<Seconds, Seconds>> ranges;
  for (const std::optional<RowTime>& time : draft.times) {
    if (time && time->period.is_range_of_days) {
      begins.insert(time->period.begin);
      ranges.emplace(time->period.begin, time->period.end - kDay);
    }
  }
  int votes = 0;
  for (const auto& [first, last] : ranges) {
    if (first == last) {
      return true;
    }
    votes += (begins.contains(last) || Period::span(first, last).whole_months() > 0 ? 1 : 0) -
             (Period::span(first, last + kDay).whole_months() > 0 ? 1 : 0);
  }
  return ranges.empty() ? std::nullopt : std::optional(votes <= 0);
}

// The first month lies in the year up to the start, or in the three months after it.
std::optional<int> year_of_months(const Draft& draft) {
  std::vector<Period> periods;
  const Row* first_row = nullptr;
  for (std::size_t index = 0; index < draft.times.size(); ++index) {
    if (const Row& row = draft.table.rows[index];
        draft.times[index] && draft.times[index]->period.lack == Period::Lack::year) {
      periods.push_back(draft.times[index]->period);
      first_row = first_row != nullptr ? first_row : &row;
      if (draft.table.is_transposed && row.line() != first_row->line() &&
          row.at(0) == first_row->at(0)) {
        throw InputError(draft.table.about(
            row, 0,
            fmt::format("and so has line {}; rename one, and choose it with \"column\"",
                        first_row->line())));
      }
    }
  }
  if (!periods.empty() &&
      (draft.wanted.purpose == Purpose::history ||
       (!draft.schema.trade_date.columns.empty() && draft.repeats(draft.schema.delivery.first()) &&
        distinct_cells(draft.sample, draft.schema.trade_date.first(), 2).size() > 1))) {
    throw InputError(
        draft.table.about(*first_row, draft.schema.delivery.first(),
                          "but with several trade dates, each delivery needs its year"));
  }
  if (const Value* stated = draft.source.find("year");
      stated != nullptr || periods.empty() || !draft.horizon.has_dates()) {
    return stated != nullptr ? std::optional(stated->as_int()) : std::nullopt;
  }
  const auto [first, last] = std::ranges::minmax(months_in_turn(periods));
  const int start = month_of(draft.horizon.start());
  const int year = (start + 3 - first) / 12;
  const int end =
      month_of(draft.horizon.clock().civil(draft.horizon.delivery(draft.horizon.stages()) - 1) -
               draft.horizon.day_start());
  if (12 * year + first > start && 12 * (year - 1) + last + periods[0].whole_months() > end) {
    throw draft.error(
        draft.schema.delivery.first(),
        fmt::format(
            "and the year is ambiguous. If the months begin in {0}, {1}; if in {2}, year = {2}",
            year - 1, draft.source.advice("year", std::to_string(year - 1)), year));
  }
  return year;
}

}  // namespace

void infer_lengths(Draft& draft) {
  Schema& schema = draft.schema;
  const Value* stated = draft.source.find("resolution");
  schema.year = year_of_months(draft);
  schema.includes_last_day = draft.source.find("last_day") != nullptr
                                 ? draft.source.text("last_day") == "included"
                                 : includes_last_day(draft);
  if (schema.delivery.has(TimePart::slot) || schema.months_to_delivery ||
      draft.wanted.purpose == Purpose::expiries) {
    return;
  }
  if (stated == nullptr) {
    schema.resolution = LengthChoice(draft).run();
    return;
  }
  if (draft.times.empty()) {
    throw stated->error("has no effect, since the rows of " + draft.table.name() +
                        " have no dates");
  }
  for (const Value& length :
       stated->type == Value::Type::list ? stated->items : std::vector{*stated}) {
    schema.resolution.push_back(read_length(length));
  }
  std::ranges::sort(schema.resolution, std::greater());
}

}  // namespace pathwise
