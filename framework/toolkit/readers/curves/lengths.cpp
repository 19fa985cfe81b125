#include "toolkit/readers/curves/lengths.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathwise {
namespace {

/// Puts them in order, and gives the least distance between two; 0 if there are no two.
Seconds sort_by_time(std::vector<Quote*>& points) {
  std::vector<std::pair<Seconds, Quote*>> timed(points.size());
  std::ranges::transform(points, timed.begin(),
                         [](Quote* point) { return std::pair(point->moment(), point); });
  if (!std::ranges::is_sorted(timed)) {
    std::ranges::sort(timed);
  }
  Seconds least = 0;
  for (std::size_t i = 0; i < timed.size(); ++i) {
    const Seconds gap = i == 0 ? 0 : timed[i].first - timed[i - 1].first;
    least = gap > 0 && (least == 0 || gap < least) ? gap : least;
    points[i] = timed[i].second;
  }
  return least;
}

bool is_first_of_month(Seconds civil) { return date_of(civil).day == 1; }

}  // namespace

// Exports often turn a local midnight into the evening before in UTC.
Seconds Lengths::day_of(Seconds civil, std::optional<Seconds> offset, const Quote& quote,
                        bool by_month) {
  if (offset && horizon_.has_zone()) {
    const Seconds local = horizon_.clock().civil(civil - *offset);
    const bool is_local = local == civil && offset != 0;
    if (is_local || local == midnight(local) || local == midnight(local) + horizon_.day_start()) {
      return midnight(local);
    }
  }
  const Seconds day = midnight(civil);
  const Seconds time = civil - day;
  const bool is_late = time >= 21 * kHour;
  const bool may_be_midnight =
      time % (kHour / 2) == 0 && (is_late || (offset && time > 12 * kHour));
  if (!may_be_midnight || (by_month && month_of(day + kDay) == month_of(day))) {
    return day;
  }
  const bool is_unclear = offset != 0 || !is_late;
  if (is_unclear && !horizon_.has_dates()) {
    has_doubts_ = true;
    return day;
  }
  if (is_unclear) {
    throw InputError(cells_.about_time(
        quote.row, fmt::format("which may be {} or, in another time zone, the midnight that "
                               "begins {}; write dates without a time{}",
                               date_text(day), date_text(day + kDay),
                               offset ? R"(, or give "simulation.time_zone")" : "")));
  }
  if (remarks_.warnings.empty()) {
    remarks_.warnings.push_back(cells_.about_time(
        quote.row, fmt::format("which is taken as the local midnight that begins {}, and so are "
                               "the rows like it; \"simulation.time_zone\" would confirm that",
                               date_text(day + kDay))));
  }
  return day + kDay;
}

void Lengths::give_lengths(std::vector<Quote>& quotes, bool marks_ends) {
  std::vector<Quote*> points;
  points.reserve(quotes.size());
  for (Quote& quote : quotes) {
    if (quote.period.unit != Period::Unit::span) {
      points.push_back(&quote);
    } else if (!horizon_.is_finer_than_days()) {
      round_to_days(quote);
    }
  }
  if (points.empty()) {
    return;
  }
  Seconds least = sort_by_time(points);
  if (least == 0) {  // A single date is a stage; among other quotes, a day or a month.
    least = points.size() == quotes.size() ? horizon_.delivery(1) - horizon_.delivery(0)
            : is_first_of_month(points[0]->period.begin) ? kShortestMonth
                                                         : kDay;
  }
  if (least >= 20 * kDay) {
    give_months(points, marks_ends);
  } else if (least >= kShortestDay) {
    give_days(points, marks_ends);
  } else {
    for (Quote* point : points) {
      point->period.begin -= marks_ends ? least : 0;
      point->period.end = point->period.begin + least;
    }
  }
}

void Lengths::give_whole_days(std::vector<Quote>& quotes) {
  give_lengths(quotes, false);
  for (Quote& quote : quotes) {
    round_to_days(quote);
  }
}

void Lengths::round_to_days(Quote& quote) {
  Period& period = quote.period;
  if (period.end - period.begin >= kShortestDay) {
    period = Period::span(day_of(period.begin, period.begin_offset, quote, false),
                          day_of(period.end, period.end_offset, quote, false));
  }
}

// Dates that are all the first days of stages, or all the last, name those stages.
void Lengths::give_months(std::vector<Quote*>& dates, bool marks_ends) {
  const int step = std::max(horizon_.months_per_stage(), 1);
  const auto begins_stage = [&](Seconds day) {
    return is_first_of_month(day) &&
           (month_of(day) - month_of(horizon_.clock().civil(horizon_.delivery(0)))) % step == 0;
  };
  bool all_first = !marks_ends;
  bool all_last = true;
  for (Quote* date : dates) {
    Seconds day = day_of(date->period.begin, date->period.begin_offset, *date, true);
    day -= marks_ends && is_first_of_month(day) ? kDay : 0;
    all_first &= begins_stage(day);
    all_last &= begins_stage(day + kDay);
    date->period = Period::day(day);
  }
  for (Quote* date : dates) {
    const int month = month_of(date->period.begin);
    date->period = all_last ? Period::months(month + 1 - step, step)
                            : Period::months(month, all_first ? step : 1);
  }
}

// A curve may have days at the front and then go on in months.
void Lengths::give_days(std::vector<Quote*>& dates, bool marks_ends) {
  std::vector<Seconds> days(dates.size());
  std::ranges::transform(dates, days.begin(), [&](const Quote* date) {
    return day_of(date->period.begin, date->period.begin_offset, *date, false);
  });
  const bool is_weekly =
      days.size() > 1
          ? std::ranges::all_of(days, [&](Seconds day) { return (day - days[0]) % kWeek == 0; })
          : std::abs(horizon_.stages_per_year() - 52) < 1;
  const Seconds length = is_weekly ? kWeek : kDay;
  bool is_month = false;
  for (std::size_t i = 0; i < days.size(); ++i) {
    is_month =
        !marks_ends && is_first_of_month(days[i]) &&
        (i + 1 == days.size() ? is_month : is_first_of_month(days[i + 1]) && days[i + 1] > days[i]);
    const Seconds begin = days[i] - (marks_ends ? length - kDay : 0);
    dates[i]->period =
        is_month ? Period::months(month_of(begin), 1) : Period::span(begin, begin + length);
  }
}

}  // namespace pathwise
