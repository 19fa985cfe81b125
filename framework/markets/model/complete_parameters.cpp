#include "markets/model/complete_parameters.hpp"

#include <algorithm>
#include <utility>

#include "markets/model/correlations.hpp"
#include "markets/model/variant.hpp"
#include "markets/spot/speeds.hpp"

namespace pathwise {
namespace {

// Adds a factor to each commodity that has some to calibrate to its futures, or stills its last.
void vary_futures_factors(const MarketData& data, int extra, FactorParameters& model) {
  for (int commodity = 0; commodity < count_of(data.commodities()) && extra != 0; ++commodity) {
    const std::string& name = data.commodities()[commodity];
    std::vector<int> open;
    for (int k = model.firsts[commodity]; k < model.firsts[commodity + 1]; ++k) {
      if (is_left_out(model.factors[k].volatility) && !is_fast(model.factors[k]) &&
          entry_for(data.options(), "history", name) != nullptr) {
        open.push_back(k);
      }
    }
    if (extra > 0 && !open.empty()) {
      model.add_factor(commodity, {.name = "extra"}, data.options()["history"][name]);
    } else if (open.size() > 1) {
      leave_still(model.factors[open.back()]);
    }
  }
}

// Futures see a fast factor only through its mean variance, so its seasons are averaged first.
FactorCalibration calibrate_to_futures(const Setup& setup, const MarketData& data,
                                       FactorParameters& model) {
  FactorCalibration calibration;
  if (data.returns() != nullptr) {
    std::vector<Factor> factors = model.factors;
    const auto is_of_spot = [&](const Factor& factor) {
      return is_fast(factor) && entry_for(data.options(), "spot_history",
                                          data.commodities()[factor.commodity]) != nullptr;
    };
    for (Factor& factor : factors) {
      if (is_of_spot(factor) && !factor.by_month.empty()) {
        scale_moves(factor, std::sqrt(dot(factor.by_month, factor.by_month) / 12));
        factor.by_month.clear();
      }
    }
    calibration = calibrate_factors(data.options()["history"], *data.returns(), Horizon(setup),
                                    model.names(data.commodities()), factors, model.correlations);
    std::ranges::transform(model.factors, factors, model.factors.begin(),
                           [&](const Factor& before, const Factor& after) {
                             return is_of_spot(before) ? before : after;
                           });
  }
  model.zero_open_correlations();
  return calibration;
}

// The futures are calibrated twice: here without the fast factors, to learn what they explain of
// the spot prices, and later with them.
SpotMarket calibrate_to_spot_prices(const Setup& setup, MarketData& data, FactorParameters& model) {
  std::map<int, SpotSeries> all_series = data.take_spot_series();
  FactorParameters by_futures = model;
  for (Factor& factor : by_futures.factors) {
    const auto series = all_series.find(factor.commodity);
    if (series != all_series.end() && belongs_to_spot_history(factor, series->second)) {
      leave_still(factor);
    }
  }
  if (std::ranges::any_of(all_series, [](const auto& each) { return each.second.has_futures(); })) {
    calibrate_to_futures(setup, data, by_futures);
  }
  SpotMarket market;
  for (auto& [commodity, series] : all_series) {
    market.add(commodity, std::move(series), by_futures,
               data.options()["spot_history"][data.commodities()[commodity]],
               variant_of(setup).extra_factors, model);
  }
  market.forecast(data.curves().curves, Horizon(setup));
  return market;
}

// Takes the factors that were fitted to spot prices from their window to the horizon. `given` is
// the model before its calibration.
void adapt_to_horizon(const Horizon& horizon, const SpotMarket& market,
                      const FactorParameters& given, FactorParameters& model) {
  for (const auto& [commodity, spot] : market.models()) {
    const std::span<const Factor> before = given.of(commodity);
    for (int k = 0; k < count_of(model.of(commodity)); ++k) {
      Factor& factor = model.factors[model.firsts[commodity] + k];
      if (k < count_of(before) && (!is_left_out(before[k].volatility) ||
                                   !belongs_to_spot_history(before[k], spot.series))) {
        continue;
      }
      factor.volatility *= is_fast(factor) ? spot.mean_swing(horizon.stages()) : 1;
      // The price of a week or a month is the mean of its days' forward prices, which a fast factor
      // moves less than it does today's.
      if (horizon.is_coarser_than_days()) {
        scale_moves(factor, mean_decay(factor.mean_reversion / horizon.stages_per_year()) /
                                mean_decay(factor.mean_reversion / 365));
      }
    }
  }
}

}  // namespace

FactorCalibration complete_parameters(const Setup& setup, MarketData& data,
                                      FactorParameters& model) {
  const Value& options = data.options();
  const Value* typed = options.find("correlations");
  model.correlations = read_correlations(typed, model.names(data.commodities()));
  for (Factor& factor : model.factors) {
    if (!data.has_history(data.commodities()[factor.commodity])) {
      leave_still(factor);
    }
  }
  vary_futures_factors(data, variant_of(setup).extra_factors, model);
  const FactorParameters given = model;
  SpotMarket spot = calibrate_to_spot_prices(setup, data, model);
  adapt_to_horizon(Horizon(setup), spot, given, model);
  const Matrix open = model.correlations;
  FactorCalibration calibration = calibrate_to_futures(setup, data, model);
  spot.correlate(open, model);
  check_semidefinite(
      typed != nullptr ? *typed : options, model.correlations, model.names(data.commodities()),
      data.has_history() ? "whatever the pairs left out are" : "pairs left out are 0");
  data.adopt(setup, std::move(spot));
  return calibration;
}

}  // namespace pathwise
