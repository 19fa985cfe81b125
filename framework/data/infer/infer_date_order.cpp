// Whether 01/02/2025 is in January or in February. One rule settles that for every table: the order
// that reads most rows; then, for a curve, the one that fits the horizon; then the more regular.
#include <cmath>
#include <functional>
#include <map>
#include <numeric>

#include "data/infer/schema_inference.hpp"

namespace pathwise {
namespace {

std::vector<TimedRow> times_in_order(FieldOrder order, std::span<const Row> rows,
                                     TimeColumns columns) {
  columns.dialect.order = order;
  return columns.first() < 0 ? std::vector<TimedRow>() : read_times(rows, columns);
}

/// The beginnings of the deliveries ([0]) and the trade dates ([1]) when read in one date order.
struct DateOrderTrial {
  FieldOrder order{};
  std::array<std::vector<Seconds>, 2> begins;

  [[nodiscard]] std::size_t count() const { return begins[0].size() + begins[1].size(); }
};

/// Reads the rows in each trial's order, and keeps the trials that read the most.
std::vector<DateOrderTrial> keep_most_readable(std::vector<DateOrderTrial> trials,
                                               const SchemaInference& inference,
                                               const std::vector<Row>& rows) {
  for (DateOrderTrial& trial : trials) {
    trial.begins = {};
    for (int kind = 0; kind < 2; ++kind) {
      for (const TimedRow& time :
           times_in_order(trial.order, rows,
                          kind == 0 ? inference.schema.delivery : inference.schema.trade_date)) {
        trial.begins[kind].push_back(time.period.begin);
      }
    }
  }
  const std::size_t most = std::ranges::max_element(trials, {}, &DateOrderTrial::count)->count();
  std::erase_if(trials, [&](const DateOrderTrial& trial) { return trial.count() < most; });
  return trials;
}

/// Counts the steps between times that differ from the commonest step, and all steps. Months count
/// as equally long, and a weekend as one day.
std::pair<int, int> irregular_steps(const DateOrderTrial& trial) {
  std::pair<int, int> counts;
  for (const std::vector<Seconds>& begins : trial.begins) {
    const std::vector<Seconds> times = sorted_unique(begins);
    std::map<Seconds, int> steps;
    int most = 0;
    for (std::size_t i = 1; i < times.size(); ++i) {
      const Seconds gap = times[i] - times[i - 1];
      most = std::max(most, ++steps[gap >= kShortestMonth ? -std::lround(gap / (30.44 * kDay))
                                    : gap <= 4 * kDay     ? std::min(gap, kDay)
                                                          : gap]);
    }
    const int all = std::max(static_cast<int>(times.size()) - 1, 0);
    counts = {counts.first + all - most, counts.second + all};
  }
  return counts;
}

/// Whether the deliveries reach over half the horizon or more, in steps that suit its stages.
bool fits_horizon(const DateOrderTrial& trial, const SchemaInference& inference) {
  const Horizon& horizon = inference.horizon;
  const std::vector<Seconds> times = sorted_unique(trial.begins[0]);
  const auto stage =
      static_cast<Seconds>(std::min(365.25 * kDay / horizon.stages_per_year(), 1e10));
  const Seconds step =
      times.size() > 1 ? times[times.size() / 2] - times[times.size() / 2 - 1] : stage;
  if (times.empty() || (!horizon.has_dates() && horizon.months_per_stage() == 0 &&
                        2 * step > std::max(3 * stage, 8 * kDay))) {
    return false;
  }
  const Seconds today = horizon.has_dates() ? horizon.time(0) : times[0];
  const Seconds end =
      times.back() + std::max(step, kDay);  // Also for a zone's offset, or a day's hours.
  return times[0] <= today + (step >= kShortestMonth ? 93 * kDay : kDay) &&
         2 * (end - today) >= stage * horizon.stages();
}

/// Returns "ymd", "dmy" or "mdy", or "" if the order does not matter.
std::string_view likeliest_order(const SchemaInference& inference) {
  std::vector<DateOrderTrial> trials = keep_most_readable(
      {{kFieldOrders[0]}, {kFieldOrders[1]}, {kFieldOrders[2]}}, inference, inference.sample);
  const auto differing = [&] {
    return std::ranges::find_if(
        trials, [&](const DateOrderTrial& each) { return each.begins != trials[0].begins; });
  };
  const auto keep_if_any = [&](const auto& passes) {
    std::erase_if(trials, [&, any = std::ranges::any_of(trials, passes)](
                              const DateOrderTrial& each) { return any && !passes(each); });
  };
  if (trials.size() == 1 || (trials.size() == kFieldOrders.size() && differing() == trials.end())) {
    return trials.size() == 1 ? order_text(trials[0].order) : "";
  }
  trials = keep_most_readable(trials, inference, inference.table.rows);
  keep_if_any([&](const DateOrderTrial& each) {
    return inference.is_for(Purpose::curve) && fits_horizon(each, inference);
  });
  const std::pair least = irregular_steps(*std::ranges::min_element(trials, {}, irregular_steps));
  keep_if_any([&](const DateOrderTrial& each) {
    return 10 * least.first <= least.second && irregular_steps(each).first <= 2 * least.first;
  });
  // With one curve, only its age depends on the order, and the nearer date is taken.
  const auto has_one_curve = [&](const DateOrderTrial& each) {
    return each.begins[0] == trials[0].begins[0] && sorted_unique(each.begins[1]).size() == 1;
  };
  if (std::ranges::all_of(trials, has_one_curve) &&
      !inference.schema.delivery.has(TimePart::months_ahead)) {
    const Seconds today = inference.horizon.has_dates() ? inference.horizon.start()
                          : trials[0].begins[0].empty() ? 0
                                                        : std::ranges::min(trials[0].begins[0]);
    return order_text(std::ranges::min_element(trials, {}, [&](const DateOrderTrial& each) {
                        return std::abs(each.begins[1][0] - today);
                      })->order);
  }
  if (const auto other = differing(); other != trials.end()) {
    throw inference.error(
        (other->begins[0] != trials[0].begins[0] ? inference.schema.delivery
                                                 : inference.schema.trade_date)
            .first(),
        R"(and the order of day, month and year is ambiguous; {}, or date_order = "{}"{})",
        inference.source.advice("date_order", order_text(trials[0].order)),
        order_text(trials[1].order), trials.size() > 2 ? R"(, or date_order = "mdy")" : "");
  }
  return order_text(trials[0].order);
}

// A spreadsheet of another country swaps day and month where it can, which is on days 1 to 12.
void refuse_swapped_dates(const std::vector<TimedRow>& times, int column, const Table& table) {
  constexpr std::size_t kFewestDates = 13;
  std::vector<Seconds> days;
  std::vector<Seconds> swapped;
  const Row* first = nullptr;
  for (const TimedRow& time : times) {
    const Period& period = time.period;
    if (period.end - period.begin <= kDay &&
        (days.empty() || days.back() != midnight(period.begin))) {
      const Date date = date_of(days.emplace_back(midnight(period.begin)));
      swapped.push_back(date.day <= 12 ? begin_of({date.year, date.day, date.month}) : days.back());
      first = first == nullptr && swapped.back() != days.back() ? &time.row : first;
    }
  }
  const auto reversals = [](const std::vector<Seconds>& of) {
    const auto falls = std::inner_product(of.begin(), of.end() - 1, of.begin() + 1, 0L, std::plus(),
                                          std::greater());
    return std::min(falls, std::ssize(of) - 1 - falls);
  };
  if (days.size() >= kFewestDates && first != nullptr && reversals(days) > 2 * reversals(swapped) &&
      20 * reversals(swapped) < std::ssize(days)) {
    throw table.error(
        *first, column,
        "and the dates are out of order unless day and month are swapped on days 1 to 12, as "
        "a spreadsheet of another country does; export the file again");
  }
}

}  // namespace

void infer_date_order(SchemaInference& inference) {
  Schema& schema = inference.schema;
  const auto* found = std::ranges::find(
      kFieldOrders,
      inference.stated_or_inferred("date_order", [&] { return likeliest_order(inference); }),
      order_text);
  const FieldOrder order = found != kFieldOrders.end() ? *found : kFieldOrders[0];
  schema.delivery.dialect.order = schema.trade_date.dialect.order = order;

  // Trade dates in UTC may show a local midnight as the evening before. The sign of this is that
  // evenings fall on Sundays and not on Fridays.
  constexpr Seconds kEvening = 20 * kHour;
  std::array<int, 7> evenings{};
  inference.times = times_in_order(order, inference.table.rows, schema.trade_date);
  for (const TimedRow& time : inference.times) {
    evenings[weekday_of(time.period.begin)] += time_of_day(time.period.begin) >= kEvening ? 1 : 0;
  }
  schema.trade_day_ends = evenings[6] > 5 * evenings[4] ? kEvening : kDay;
  refuse_swapped_dates(inference.times, schema.trade_date.first(), inference.table);

  const bool has_dates =
      schema.delivery_kind < DeliveryKind::stages && !schema.delivery.has(TimePart::months_ahead);
  inference.times =
      times_in_order(order, inference.table.rows, has_dates ? schema.delivery : TimeColumns());
  refuse_swapped_dates(inference.times, schema.delivery.first(), inference.table);
}

}  // namespace pathwise
