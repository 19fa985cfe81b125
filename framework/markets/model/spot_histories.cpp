#include "markets/model/spot_histories.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/settings/keys.hpp"
#include "data/curves/curves.hpp"
#include "markets/model/histories.hpp"
#include "markets/model/mistaken_settings.hpp"
#include "markets/model/variant.hpp"
#include "markets/spot/plausibility.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

constexpr double kDefaultSpotYears = 2;

bool gives_dynamics(const Value& options, const std::string& commodity) {
  const Value* dynamics = options.find("dynamics");
  return dynamics != nullptr &&
         (dynamics->type == Value::Type::text || dynamics->find(commodity) != nullptr);
}

void make_normal_if_needed(SpotHistory& history, Value& options) {
  if (!gives_dynamics(options, history.commodity) &&
      std::ranges::any_of(history.prices, [](double price) { return price <= 0; })) {
    Value dynamics =
        options.find("dynamics") != nullptr ? options["dynamics"] : table_value("dynamics");
    set_entry(dynamics, text_value(history.commodity, "normal"));
    set_entry(options, std::move(dynamics));
    history.remarks.notes.emplace_back(
        "its dynamics are normal, since not every price is positive");
  }
}

SpotHistory checked_history(const Setup& setup, const Value& options, const Value& source) {
  const Horizon horizon(setup);
  const Value* years = options.find("spot_history_years");
  const Seconds first_day = years_before(
      midnight(horizon.start()),
      variant_of(setup).window * (years != nullptr ? years->number : kDefaultSpotYears));
  const auto quotes = loaded_spot_history(setup, source);
  SpotHistory history = cut_spot_history(*quotes, {horizon, first_day,
                                                   !gives_dynamics(options, source.name) ||
                                                       has_normal_dynamics(options, source.name)});
  check_length(history, source);
  check_gaps(history, source);
  if (entry_for(options, "spot", source.name) == nullptr) {
    check_reaches_start(history, horizon, source);
    history.remarks.add(warnings_on_last_price(history, horizon, source));
  }
  if (!allows_unusual_volatility(options)) {
    check_one_unit(history, source);
    check_no_absurd_price(history, source);
  }
  if (years != nullptr && history.steps.civil(0) > first_day + 2 * kWeek) {
    history.remarks.warn(years->error(
        fmt::format("reaches back to {}, but the prices of {} begin on {}", date_text(first_day),
                    in_quotes(source.name), date_text(history.steps.civil(0)))));
  }
  return history;
}

// A settlement is known at the end of its day. A day's spot price is compared with that day's, and
// an hour's with that of the day before.
std::vector<double> front_prices(const PastSteps& steps, const History& futures) {
  std::vector<double> front(steps.count());
  auto day = futures.days.begin();
  double last = kNoPrice;
  for (int step = 0; step < steps.count(); ++step) {
    const Seconds known = midnight(steps.civil(step)) - (steps.are_days() ? 0 : kDay);
    for (; day != futures.days.end() && day->date <= known; ++day) {
      last = day->price(day->front) != 0 ? day->price(day->front) : last;
    }
    front[step] = last;
  }
  return front;
}

// The series then begins no earlier than the futures do.
void add_front_prices(SpotSeries& series, const History& futures, const Horizon& horizon,
                      const Value& source) {
  const PastSteps& steps = series.steps;
  series.front = front_prices(steps, futures);
  series.front_years = (futures.months + 1) / 24.0;
  int first = 0;
  while (first < series.size() && std::isnan(series.front[first] + series.prices[first])) {
    ++first;
  }
  if (first == series.size()) {
    throw source.error(fmt::format(R"(has prices from {}, but those of "history" begin on {})",
                                   series.dates(), date_text(futures.days[0].date)));
  }
  series.steps =
      PastSteps(horizon, steps.step(), steps.moment(first), steps.moment(steps.count() - 1));
  for (std::vector<double>* prices : {&series.prices, &series.front}) {
    prices->erase(prices->begin(), prices->begin() + first);
  }
  check_length(series, source);
  check_unit_of_futures(series, source);
}

}  // namespace

std::vector<Option> FactorModel::spot_history_options() {
  return {
      Option::map("spot_history",
                  "Past spot prices by commodity, for each day, hour or less. They give the "
                  "shape within quoted periods, the fast factors and the jumps.",
                  Option::one_of("", "One commodity's prices.", table_forms(Purpose::spot)))
          .optional(),
      Option::number("spot_history_years", "Their window, which ends at the start; 2 if left out.")
          .above(0)
          .at_most(100)
          .optional()};
}

std::vector<SpotHistory> spot_histories_up_to_start(const Setup& setup, Value& options) {
  const std::vector<Value> sources = history_sources(setup, "spot_history", {"spot_history_years"});
  std::vector<SpotHistory> histories;
  Mistakes mistakes;
  for (const Value& source : sources) {
    try {
      make_normal_if_needed(histories.emplace_back(checked_history(setup, options, source)),
                            options);
    } catch (const InputError& error) {
      mistakes.add_lines(error);
    }
  }
  mistakes.throw_if_any();
  return histories;
}

SpotSeries spot_series(const Setup& setup, const Value& options, SpotHistory history,
                       const History* futures) {
  SpotSeries series{std::move(history)};
  series.dynamics.is_normal = has_normal_dynamics(options, series.commodity);
  if (futures != nullptr) {
    add_front_prices(series, *futures, Horizon(setup), options["spot_history"][series.commodity]);
  }
  series.weights = resampling_weights(variant_of(setup), series.steps.civil_times());
  return series;
}

}  // namespace pathwise
