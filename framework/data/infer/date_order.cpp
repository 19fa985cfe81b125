// Whether 01/02/2025 is in January or in February. One rule settles that for every table: the order
// that reads most rows; then, for a curve, the one that fits the horizon; then the more regular.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>

#include "base/text/toml_text.hpp"
#include "data/infer/draft.hpp"

namespace pathwise {
namespace {

using Times = std::vector<std::optional<RowTime>>;

Times read_times(const std::vector<Row>& rows, TimeColumns columns, FieldOrder order) {
  columns.dialect.order = order;
  Times times(columns.columns.empty() ? 0 : rows.size());
  std::ranges::transform(std::span(rows).first(times.size()), times.begin(),
                         TimeReader(std::move(columns)));
  return times;
}

/// The deliveries and the trade dates in one order.
struct Reading {
  FieldOrder order{};
  std::vector<Seconds> deliveries;  ///< Where each begins, by row. Unread rows are left out.
  std::vector<Seconds> trade_dates;

  Reading(const Draft& draft, const std::vector<Row>& rows, FieldOrder of) : order(of) {
    for (const auto& [columns, begins] : {std::pair(&draft.schema.delivery, &deliveries),
                                          {&draft.schema.trade_date, &trade_dates}}) {
      for (const std::optional<RowTime>& time : read_times(rows, *columns, order)) {
        if (time) {
          begins->push_back(time->period.begin);
        }
      }
    }
  }

  [[nodiscard]] std::size_t count() const { return deliveries.size() + trade_dates.size(); }
  bool operator==(const Reading& other) const {
    return deliveries == other.deliveries && trade_dates == other.trade_dates;
  }
};

std::vector<Seconds> in_order(std::vector<Seconds> times) {
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

/// The steps between times that differ from the commonest, and all steps. Months count as equally
/// long, and a weekend as one day.
std::pair<int, int> irregular_steps(const std::vector<Seconds>& unsorted) {
  const std::vector<Seconds> times = in_order(unsorted);
  std::map<Seconds, int> steps;
  int most = 0;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const Seconds gap = times[i] - times[i - 1];
    most = std::max(most, ++steps[gap >= kShortestMonth ? -std::lround(gap / (30.44 * kDay))
                                  : gap <= 4 * kDay     ? std::min(gap, kDay)
                                                        : gap]);
  }
  const int all = std::max(static_cast<int>(times.size()) - 1, 0);
  return {all - most, all};
}

/// The share of the horizon that the deliveries reach over, if their steps suit its stages.
double share_of_horizon(const Reading& reading, const Draft& draft) {
  const Horizon& horizon = draft.horizon;
  const std::vector<Seconds> times = in_order(reading.deliveries);
  if (times.empty()) {
    return 0;
  }
  const double stage = 365.25 * kDay / horizon.stages_per_year();
  const double step =
      times.size() > 1 ? times[times.size() / 2] - times[times.size() / 2 - 1] : stage;
  const double last = std::max<double>(step, draft.schema.delivery.has(TimePart::slot) ? kDay : 0);
  if (!horizon.has_dates()) {
    return horizon.months_per_stage() == 0 && step > std::max(1.5 * stage, 4.0 * kDay)
               ? 0
               : (times.back() - times[0] + last) / (stage * horizon.stages());
  }
  const double lead = step >= kShortestMonth ? 93 * kDay : kDay;
  const auto end = static_cast<double>(horizon.delivery(horizon.stages()));
  const auto today = static_cast<double>(horizon.time(0));
  return times[0] - lead > today ? 0 : (std::min(times.back() + last, end) - today) / (end - today);
}

/// Keeps those that pass the test, if any do.
void keep_if_any(std::vector<Reading>& readings, const auto& passes) {
  if (std::ranges::any_of(readings, passes)) {
    std::erase_if(readings, std::not_fn(passes));
  }
}

std::vector<Reading> fullest_readings(const Draft& draft, const std::vector<Row>& rows,
                                      const std::vector<FieldOrder>& orders) {
  std::vector<Reading> readings;
  for (const FieldOrder order : orders) {
    readings.emplace_back(draft, rows, order);
  }
  const std::size_t most = std::ranges::max(readings, {}, &Reading::count).count();
  keep_if_any(readings, [&](const Reading& each) { return each.count() == most; });
  return readings;
}

bool are_alike(const std::vector<Reading>& readings) {
  return std::ranges::count(readings, readings[0]) == std::ssize(readings);
}

FieldOrder settle_order(Draft& draft) {
  std::vector<Reading> readings =
      fullest_readings(draft, draft.sample, {kFieldOrders.begin(), kFieldOrders.end()});
  draft.schema.has_date_order = readings.size() < kFieldOrders.size() || !are_alike(readings);
  if (!draft.schema.has_date_order || readings.size() == 1) {
    return readings[0].order;
  }
  std::vector<FieldOrder> orders(readings.size());
  std::ranges::transform(readings, orders.begin(), &Reading::order);
  readings = fullest_readings(draft, draft.table.rows, orders);
  if (draft.wanted.purpose == Purpose::curve) {
    keep_if_any(readings,
                [&](const Reading& each) { return share_of_horizon(each, draft) >= 0.5; });
  }
  const auto irregularity = [](const Reading& of) {
    const auto [first, all_first] = irregular_steps(of.deliveries);
    const auto [second, all_second] = irregular_steps(of.trade_dates);
    return std::pair(first + second, all_first + all_second);
  };
  const auto [fewest, steps] = irregularity(std::ranges::min(readings, {}, irregularity));
  keep_if_any(readings, [&, least = fewest, all = steps](const Reading& each) {
    return 10 * least > all || irregularity(each).first <= 2 * least;
  });
  // With one curve, only its age depends on the order, and the nearer date is taken.
  const auto has_one_curve = [&](const Reading& each) {
    return each.deliveries == readings[0].deliveries && in_order(each.trade_dates).size() == 1 &&
           !each.deliveries.empty();
  };
  if (std::ranges::all_of(readings, has_one_curve) &&
      !draft.schema.delivery.has(TimePart::months_ahead)) {
    const Seconds today = draft.horizon.has_dates() ? draft.horizon.start()
                                                    : std::ranges::min(readings[0].deliveries);
    return std::ranges::min(
               readings, {},
               [&](const Reading& each) { return std::abs(each.trade_dates[0] - today); })
        .order;
  }
  if (!are_alike(readings)) {
    const Reading& other =
        *std::ranges::find_if(readings, [&](const Reading& each) { return each != readings[0]; });
    throw draft.error(
        other.deliveries != readings[0].deliveries ? draft.schema.delivery.first()
                                                   : draft.schema.trade_date.first(),
        fmt::format(
            "and the column's dates are ambiguous. For the order {}, {}; for {}, date_order = {}",
            order_text(readings[0].order),
            draft.source.advice("date_order", toml_string(order_text(readings[0].order))),
            order_text(other.order), toml_string(order_text(other.order))));
  }
  return readings[0].order;
}

// A spreadsheet of another country swaps day and month where it can, which is on days 1 to 12.
void refuse_swapped_dates(const Draft& draft, const Times& times, int column) {
  constexpr std::size_t kFewestDates = 13;
  std::vector<Seconds> days;
  std::vector<Seconds> swapped;
  for (const std::optional<RowTime>& time : times) {
    if (time && time->period.end - time->period.begin <= kDay &&
        (days.empty() || days.back() != midnight(time->period.begin))) {
      const Date date = date_of(days.emplace_back(midnight(time->period.begin)));
      swapped.push_back(date.day <= 12 ? begin_of({date.year, date.day, date.month}) : days.back());
    }
  }
  const auto turns = [](const std::vector<Seconds>& of) {
    const auto falls = std::inner_product(of.begin(), of.end() - 1, of.begin() + 1, 0L, std::plus(),
                                          std::greater());
    return std::min(falls, std::ssize(of) - 1 - falls);
  };
  if (days.size() >= kFewestDates && turns(days) > 2 * turns(swapped) &&
      20 * turns(swapped) < std::ssize(days)) {
    const Seconds day = *std::ranges::mismatch(days, swapped).in1;
    const auto row = std::ranges::find_if(
        times, [&](const auto& time) { return time && midnight(time->period.begin) == day; });
    throw InputError(draft.table.about(
        draft.table.rows[row - times.begin()], column,
        "and the dates are out of order unless day and month are swapped on days 1 to 12, as a "
        "spreadsheet of another country does; export the file again"));
  }
}

// Evenings that fall on Sundays and not on Fridays are the midnights that begin days of trading.
bool are_midnights(const Times& times) {
  const auto evenings = [&](int weekday) {
    return std::ranges::count_if(times, [&](const std::optional<RowTime>& time) {
      return time && time_of_day(time->period.begin) >= kDay - kEvening &&
             weekday_of(time->period.begin) == weekday;
    });
  };
  return evenings(6) > 5 * evenings(4);
}

}  // namespace

void infer_date_order(Draft& draft) {
  Schema& schema = draft.schema;
  const auto stated = std::ranges::find(kFieldOrders, draft.source.text("date_order"), order_text);
  const FieldOrder order = stated != kFieldOrders.end() ? *stated : settle_order(draft);
  schema.delivery.dialect.order = schema.trade_date.dialect.order = order;
  if (!schema.trade_date.columns.empty()) {
    const Times days = read_times(draft.table.rows, schema.trade_date, order);
    refuse_swapped_dates(draft, days, schema.trade_date.first());
    schema.trades_at_midnight = are_midnights(days);
  }
  if (schema.delivery.has(TimePart::label) || schema.delivery.has(TimePart::year) ||
      schema.delivery.has(TimePart::month) || schema.delivery.has(TimePart::quarter)) {
    draft.times = read_times(draft.table.rows, schema.delivery, order);
    refuse_swapped_dates(draft, draft.times, schema.delivery.first());
  }
}

}  // namespace pathwise
