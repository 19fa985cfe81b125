// A market's real spot histories, beside those that its model simulates for the same dates.
#include <algorithm>
#include <utility>

#include "markets/spot/simulated_history.hpp"
#include "markets/spot/spot_market.hpp"

namespace pathwise {
namespace {

// The simulated histories are as many as fit into this many prices per commodity, within limits.
constexpr int kMostPrices = 1'500'000;
constexpr int kFewestHistories = 8;

/// The finest steps of any model, over the time that all cover.
PastSteps shared_steps(const std::map<int, SpotModel>& models, const Horizon& horizon) {
  const PastSteps& any = models.begin()->second.series.steps;
  Seconds step = any.step();
  Seconds first = any.moment(0);
  Seconds end = any.moment(any.count());
  for (const auto& [commodity, model] : models) {
    const PastSteps& steps = model.series.steps;
    step = std::min(step, steps.step());
    first = std::max(first, steps.moment(0));
    end = std::min(end, steps.moment(steps.count()));
  }
  return {horizon, step, first, std::max(end - 1, first)};
}

/// Each step has the last of `values` at or before it.
std::vector<double> held_on(const PastSteps& steps, const SpotSeries& series,
                            std::span<const double> values) {
  std::vector<double> held(steps.count());
  double last = values[0];
  for (int step = 0, own = 0; step < steps.count(); ++step) {
    for (; own < series.size() && series.steps.moment(own) <= steps.moment(step); ++own) {
      last = std::isnan(values[own]) ? last : values[own];
    }
    held[step] = last;
  }
  return held;
}

SpotComparison::Commodity real_history(int commodity, const SpotSeries& series,
                                       const PastSteps& steps) {
  SpotComparison::Commodity real{.index = commodity,
                                 .step = series.steps.step(),
                                 .histories = {held_on(steps, series, series.prices)}};
  for (int own = 0; own < series.size(); ++own) {
    const int step = steps.index_of(series.steps.moment(own));
    if (series.has_price(own) && step >= 0 && step < steps.count()) {
      real.priced_steps.push_back(step);
    }
  }
  return real;
}

}  // namespace

SpotComparison SpotMarket::comparison(const Horizon& horizon, const Value& options) const {
  const PastSteps steps = shared_steps(models_, horizon);
  const int histories = std::clamp(kMostPrices / steps.count(), kFewestHistories, kBatch);
  SpotComparison comparison{.step = steps.step(),
                            .times = {steps.civil_times().begin(), steps.civil_times().end()}};
  ForwardCurves expected;
  FactorParameters parameters;
  std::vector<int> places;
  for (const auto& [commodity, model] : models_) {
    comparison.commodities.push_back(real_history(commodity, model.series, steps));
    comparison.commodities.back().histories.resize(1 + histories,
                                                   std::vector<double>(steps.count()));
    expected.prices.push_back(held_on(steps, model.series, model.shape.expected(model.series)));
    parameters.add_commodity(model.factors, model.series.dynamics.is_normal, options);
    places.insert(places.end(), places_.at(commodity).begin(), places_.at(commodity).end());
  }
  for (int i = 0; i < count_of(places); ++i) {
    for (int j = 0; j < count_of(places); ++j) {
      if (places[i] >= 0 && places[j] >= 0) {
        parameters.correlations[i][j] = correlations_[places[i]][places[j]];
      }
    }
  }
  simulate_history(steps, expected, std::move(parameters),
                   [&](int step, Rows<const double> prices) {
                     for (int commodity = 0; commodity < prices.rows(); ++commodity) {
                       for (int history = 0; history < histories; ++history) {
                         comparison.commodities[commodity].histories[1 + history][step] =
                             prices[commodity][history];
                       }
                     }
                   });
  return comparison;
}

}  // namespace pathwise
