// How long a bare date or time delivers, whether a range takes in its last day, and the year of
// months that name none.
#include <cmath>
#include <set>

#include "data/infer/columns.hpp"

namespace pathwise {
namespace {

using Lengths = std::vector<DeliveryLength>;
using Times = std::vector<Seconds>;  // In order, each once.

constexpr DeliveryLength kOneMonth{1};
constexpr DeliveryLength kOneDay{0, kDay};

bool is_first_of_month(Seconds day) { return date_of(day).day == 1; }
bool is_point(const Period& period) { return period.unit != Period::Unit::span; }

/// The smallest difference between adjacent times, or 0 if there are fewer than two.
Seconds least_step(const Times& times) {
  Seconds least = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    least = i == 1 ? times[1] - times[0] : std::min(least, times[i] - times[i - 1]);
  }
  return least;
}

Times times_of(const SchemaInference& inference, const auto& takes) {
  Times times;
  for (const TimedRow& time : inference.times) {
    const Period& period = time.period;
    if (takes(period, is_blank(time.row.at(inference.schema.value)))) {
      times.push_back(rounded_time(period.moment()));
    }
  }
  return sorted_unique(std::move(times));
}

// The resolution may change once, from hours to quarter-hours or back. Other steps of an hour among
// quarter-hours are gaps.
Lengths lengths_within_a_day(const Times& times) {
  const Seconds least = least_step(times);
  for (const Seconds length : {kHour, kHour / 2}) {
    std::vector<bool> is_long;
    for (std::size_t i = 1; i < times.size() && length > least; ++i) {
      is_long.push_back(times[i] - times[i - 1] >= length && times[i - 1] % length == 0);
    }
    if (std::ranges::count(is_long, true) >= 2 &&
        (std::ranges::is_sorted(is_long)                   ? times.back() - times.end()[-2]
         : std::ranges::is_sorted(is_long, std::greater()) ? times[1] - times[0]
                                                           : 0) == length) {
      return {{0, length}, {0, least}};
    }
  }
  return {{0, least}};
}

// Hourly prices may stand in a table of quarter-hours, in the first row of each hour. Returns their
// lengths if so, and otherwise nothing.
Lengths lengths_among_blanks(const SchemaInference& inference) {
  const Times blank = times_of(inference, [](const Period& period, bool is_empty) {
    return is_empty && period.is_within_a_day();
  });
  const auto is_priced = [&](const Period& period, bool is_empty) {
    return blank.size() > 1 && !is_empty && period.is_within_a_day();
  };
  const Lengths lengths = lengths_within_a_day(times_of(inference, is_priced));
  const Seconds length = lengths[0].seconds;
  const auto is_within = [&](Seconds time) { return time % length != 0; };
  return (length == kHour || length == kHour / 2) && std::ranges::count_if(blank, is_within) > 1
             ? lengths
             : Lengths();
}

// Dates that are all the first days of stages, or all the last, name those stages.
DeliveryLength length_in_months(const Times& days, SchemaInference& inference) {
  std::set<int> days_of_month;
  std::ranges::for_each(days, [&](Seconds day) {
    days_of_month.insert(is_first_of_month(day + kDay) ? 1 : date_of(day).day);
  });
  if (inference.is_for(Purpose::history) && days_of_month.size() > 1 &&
      !inference.source.has("delivery")) {
    throw expiry_column_error(inference, inference.schema.delivery.first());
  }
  const Horizon& horizon = inference.horizon;
  const int step = std::max(horizon.months_per_stage(), 1);
  const auto all_begin_stages = [&](Seconds later) {
    return std::ranges::all_of(days, [&](Seconds day) {
      return is_first_of_month(day + later) &&
             (month_of(day + later) - month_of(horizon.clock().civil(horizon.delivery(0)))) %
                     step ==
                 0;
    });
  };
  inference.schema.times_are_ends |=
      step > 1 && !inference.source.has("times") && all_begin_stages(kDay);
  return {all_begin_stages(0) || (inference.schema.times_are_ends && all_begin_stages(kDay)) ? step
                                                                                             : 1};
}

// pandas names a week by its last day, and American markets by its Friday.
DeliveryLength length_of_week(Seconds day, SchemaInference& inference) {
  const int column = inference.schema.delivery.first();
  const int weekday = weekday_of(day);
  const int first = std::abs(inference.horizon.stages_per_year() - 52) < 1
                        ? weekday_of(inference.horizon.start())
                        : -1;
  if (!inference.source.has("times") && !inference.schema.times_are_ends &&
      inference.column_kinds[column] != ColumnKind::begin && weekday != first && weekday >= 4) {
    if ((weekday + 1) % 7 != first) {
      throw inference.error(
          column,
          "which may be the last day of its week. If it is, {}; if it is the first, times = "
          R"("beginning")",
          inference.source.advice("times", "ending"));
    }
    inference.schema.times_are_ends = true;
  }
  return {0, kWeek};
}

// The length of a single date among longer periods. It means its month if it can, and else its day.
// If it is today and a longer quote covers it, it could be either, and is refused.
DeliveryLength length_among_spans(Seconds day, const SchemaInference& inference) {
  const Seconds next_month = add_months(day, 1);
  const bool is_today =
      day == midnight(inference.horizon.start()) && inference.horizon.months_per_stage() == 0;
  const auto any_span = [&](const auto& holds) {
    return std::ranges::any_of(inference.times, [&](const TimedRow& time) {
      return !is_point(time.period) && holds(time.period);
    });
  };
  if (!is_first_of_month(day) || any_span([&](const Period& span) {
        return span.begin >= day && span.begin < next_month &&
               (span.begin > day || span.end <= next_month);
      })) {
    return kOneDay;
  }
  if (is_today &&
      any_span([&](const Period& span) { return span.begin <= day && span.end > day; })) {
    const auto point = std::ranges::find_if(inference.times, is_point, &TimedRow::period);
    throw inference.table.error(
        point->row, inference.schema.delivery.first(),
        R"(which may be that day or its whole month; write it as "{0} to {0}", or as {1})",
        date_text(day), month_text(month_of(day)));
  }
  return kOneMonth;
}

Lengths lengths_of_dates(SchemaInference& inference, bool by_month) {
  Times days;
  Times balances;  // Where spans begin within a month.
  for (const TimedRow& time : inference.times) {
    const Period& period = time.period;
    if (is_point(period)) {
      days.push_back(
          intended_day(period, inference.horizon, by_month).value_or(midnight(period.begin)));
    } else if (!is_first_of_month(period.begin)) {
      balances.push_back(period.begin);
    }
  }
  const bool has_spans = days.size() < inference.times.size();
  days = sorted_unique(std::move(days));
  const auto all = [&](const auto& holds) { return std::ranges::all_of(days, holds); };
  if (days.size() == 1) {  // A lone date lasts one stage.
    const double per_year = inference.horizon.stages_per_year();
    return {has_spans        ? length_among_spans(days[0], inference)
            : per_year <= 12 ? length_in_months(days, inference)
            : per_year < 60  ? length_of_week(days[0], inference)
                             : kOneDay};
  }
  // Days may be followed by firsts of months. A single day before those is the rest of its month.
  const auto firsts =
      inference.schema.times_are_ends
          ? 0
          : std::find_if_not(days.rbegin(), days.rend(), is_first_of_month) - days.rbegin();
  if ((!by_month && firsts >= 2 && firsts + 1 < std::ssize(days)) ||
      std::ranges::any_of(balances, [&](Seconds begin) {
        return std::ranges::binary_search(days, begin - kDay);
      })) {
    return {kOneMonth, kOneDay};
  }
  if (by_month || firsts >= 2) {
    return {length_in_months(days, inference)};
  }
  if (all([&](Seconds day) { return (day - days[0]) % kWeek == 0; })) {
    return {length_of_week(days[0], inference)};
  }
  // Only a record of years is sure to leave out weekends on purpose.
  return {days.back() - days[0] > 365 * kDay && all([](Seconds day) { return weekday_of(day) < 5; })
              ? kTradingDay
              : kOneDay};
}

// A term's date holds until the next, and so needs no length. But pandas names the means of weeks
// and months by their last days.
Lengths lengths_of_term(SchemaInference& inference) {
  Times times;
  for (const TimedRow& time : inference.times) {
    times.push_back(time.period.begin);
  }
  times = sorted_unique(std::move(times));
  const bool are_days = std::ranges::none_of(times, time_of_day);
  if (!inference.source.has("times") && !inference.schema.times_are_ends && are_days &&
      times.size() > 2 && !inference.is_for(Purpose::zero_rates)) {
    if (least_step(times) == kWeek && times.back() - times[0] == (std::ssize(times) - 1) * kWeek) {
      length_of_week(times[0], inference);
    } else if (std::ranges::all_of(times,
                                   [](Seconds day) { return is_first_of_month(day + kDay); })) {
      throw inference.error(inference.schema.delivery.first(),
                            "which may name the month that it ends. If it does, {}; if the value "
                            R"(changes on that day, times = "beginning")",
                            inference.source.advice("times", "ending"));
    }
  }
  return inference.schema.times_are_ends && are_days ? Lengths{kOneDay} : Lengths();
}

Lengths likeliest_resolution(SchemaInference& inference) {
  const Horizon& horizon = inference.horizon;
  const Times points =
      times_of(inference, [](const Period& period, bool /*is_empty*/) { return is_point(period); });
  const Seconds least = least_step(points);
  if (Lengths hours = lengths_among_blanks(inference); !hours.empty() || points.empty()) {
    return hours;
  }
  if (!horizon.has_dates() && horizon.months_per_stage() > 0) {
    return {kOneMonth};
  }
  if (least > 0 && least < kShortestDay) {
    return lengths_within_a_day(points);
  }
  if (least == 0 && horizon.is_finer_than_days() &&
      inference.times[0].period.unit == Period::Unit::time) {
    return {{0, std::lround(365 * kDay / horizon.stages_per_year())}};
  }
  if (!horizon.has_dates() || inference.is_for_term()) {
    return horizon.has_dates() ? lengths_of_term(inference) : Lengths();
  }
  return inference.column_kinds[inference.schema.delivery.first()] == ColumnKind::quarter
             ? Lengths{{3}}
             : lengths_of_dates(inference, least >= 20 * kDay);
}

// Infers the key `last_day`. A range's end date is "excluded" if other deliveries begin on it, or
// if both ends are firsts of months, and else "included". Empty if there are no ranges of dates.
const char* last_day_of_ranges(const SchemaInference& inference) {
  std::set<Seconds> begins;
  std::set<std::pair<Seconds, Seconds>> ranges;
  for (const TimedRow& time : inference.times) {
    const Period& period = time.period;
    if (period.is_range_of_days) {
      begins.insert(period.begin);
      ranges.emplace(period.begin, period.end - kDay);
    }
  }
  std::ptrdiff_t votes = 0;
  for (const auto& [first, last] : ranges) {
    votes += begins.contains(last) || Period::span(first, last).whole_months() > 0 ? 1 : 0;
    votes -= first == last                                         ? std::ssize(ranges)
             : Period::span(first, last + kDay).whole_months() > 0 ? 1
                                                                   : 0;
  }
  return ranges.empty() ? "" : votes > 0 ? "excluded" : "included";
}

// The first month lies in the year up to the start, or in the three months after it.
void infer_year(SchemaInference& inference) {
  const Horizon& horizon = inference.horizon;
  const int trades = inference.schema.trade_date.first();
  std::vector<Period> periods;
  for (const TimedRow& time : inference.times) {
    const Period& period = time.period;
    const Row& first = inference.times[0].row;
    if (period.missing != Period::Missing::year && inference.source.has("year")) {
      throw inference.source.find("year")->error("has no effect, since the rows of " +
                                                 inference.table.name() + " have years");
    }
    if (period.missing != Period::Missing::year) {
      return;
    }
    if (time.row.at(trades) != first.at(trades) &&
        inference.repeats(inference.schema.delivery.first())) {
      throw inference.table.error(time.row, inference.schema.delivery.first(),
                                  "but with several trade dates, each delivery needs its year");
    }
    periods.push_back(period);
  }
  if (const Value* stated = inference.source.find("year")) {
    inference.schema.year = stated->as_int();
  } else if (!periods.empty() && horizon.has_dates()) {
    const auto [first, last] = std::ranges::minmax(consecutive_month_numbers(periods));
    const int start = month_of(horizon.start());
    const int end = month_of(horizon.clock().civil(horizon.delivery(horizon.stages()) - 1) -
                             horizon.day_start());
    const int year = (start + 3 - first) / 12;
    if (12 * year + first > start && 12 * (year - 1) + last + periods[0].whole_months() > end) {
      throw inference.error(inference.schema.delivery.first(),
                            "and the year in which the months begin is ambiguous; {}, or year = {}",
                            inference.source.advice("year", year - 1), year);
    }
    inference.infer("year", inference.schema.year.emplace(year));
  }
}

}  // namespace

std::vector<DeliveryLength> stated_resolution(const Source& source) {
  Lengths lengths;
  for (const Value& key : one_or_all(*source.find("resolution"))) {
    lengths.push_back(length_named(key.text).value_or(DeliveryLength()));
  }
  std::ranges::sort(lengths, std::greater());
  if (lengths.empty() || lengths.back() == DeliveryLength()) {
    throw source.find("resolution")
        ->error(
            R"(must be "year", "season", "quarter", "month", "week", "trading day", "day", "hour", )"
            R"(or minutes such as "15min")");
  }
  return lengths;
}

void infer_resolution(SchemaInference& inference) {
  Schema& schema = inference.schema;
  infer_year(inference);
  schema.includes_last_day = "excluded" != inference.stated_or_inferred("last_day", [&] {
    return last_day_of_ranges(inference);
  });
  if (schema.delivery.has(TimePart::slot) || schema.months_to_delivery ||
      inference.is_for(Purpose::expiries)) {
    return;
  }
  if (inference.source.has("resolution") && inference.times.empty()) {
    throw inference.source.find("resolution")
        ->error("has no effect, since the rows of " + inference.table.name() + " have no dates");
  }
  schema.resolution = inference.source.has("resolution") ? stated_resolution(inference.source)
                                                         : likeliest_resolution(inference);
  std::vector<Value> names;
  names.reserve(schema.resolution.size());
  for (const DeliveryLength length : schema.resolution) {
    names.push_back(setting_of(length_text(length)));
  }
  if (!names.empty()) {
    inference.infer("resolution", one_or_list(names));
    inference.infer("times", schema.times_are_ends ? "ending" : "beginning");
  }
}

}  // namespace pathwise
