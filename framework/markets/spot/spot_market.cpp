#include "markets/spot/spot_market.hpp"

#include <algorithm>
#include <utility>

#include "markets/spot/speeds.hpp"
#include "markets/spot/spot_correlations.hpp"
#include "markets/spot/swing_forecast.hpp"

namespace pathwise {
namespace {

// One factor for what the futures' factors add to the spot price less the front contract's: the
// part of each that fades before that contract delivers.
Factor background_of(const FactorParameters& by_futures, std::span<const int> places,
                     double front_years) {
  const auto exposure = [&](const Factor& factor) {
    return -std::expm1(-factor.mean_reversion * front_years);
  };
  double variance = 0;
  double gross = 1e-300;
  double speeds = 0;
  for (const int i : places) {
    const Factor& one = by_futures.factors[i];
    for (const int j : places) {
      const Factor& other = by_futures.factors[j];
      variance += exposure(one) * exposure(other) *
                  covariance_of(one, other, by_futures.correlations[i][j]);
    }
    const double own = std::pow(exposure(one), 2) * covariance_of(one, one, 1);
    gross += own;
    speeds += own * one.mean_reversion;
  }
  return {.volatility = std::sqrt(std::max(variance, 0.0)),
          .mean_reversion = std::min(speeds / gross, kFastestCalibrated)};
}

}  // namespace

bool belongs_to_spot_history(const Factor& factor, const SpotSeries& series) {
  return !series.has_futures() || is_fast(factor) || fits_hours(factor);
}

void SpotMarket::add(int commodity, SpotSeries series, const FactorParameters& by_futures,
                     const Value& setting, int extra_factors, FactorParameters& model) {
  std::vector<int>& places = places_[commodity] = {-1};
  std::vector<Factor> given;
  std::vector<int> of_futures;
  for (int k = 0; k < count_of(model.of(commodity)); ++k) {
    if (const Factor& factor = model.of(commodity)[k]; belongs_to_spot_history(factor, series)) {
      given.push_back(factor);
      places.push_back(model.firsts[commodity] + k);
    } else {
      of_futures.push_back(by_futures.firsts[commodity] + k);
    }
  }
  const Factor background = background_of(by_futures, of_futures, series.front_years);
  const std::vector<Factor>& fitted =
      models_
          .emplace(commodity, calibrate_spot_model(std::move(series),
                                                   {setting, background, given, extra_factors}))
          .first->second.factors;
  for (int k = 1; k < count_of(fitted); ++k) {
    if (k < count_of(places)) {
      model.factors[places[k]] = fitted[k];
    } else {
      places.push_back(model.add_factor(commodity, fitted[k], setting));
    }
  }
}

void SpotMarket::forecast(std::span<const Curve> curves, const Horizon& horizon) {
  for (auto& [commodity, model] : models_) {
    model.swings = forecast_swings(model, curves[commodity], horizon);
  }
}

void SpotMarket::correlate(const Matrix& given, FactorParameters& model) {
  std::vector<CorrelationBlock> blocks;
  for (auto one = models_.begin(); one != models_.end(); ++one) {
    for (auto other = models_.begin(); other != one; ++other) {
      CorrelationBlock block = spot_correlation_block(
          {one->second, places_[one->first]}, {other->second, places_[other->first]}, given);
      if (!block.entries.empty()) {
        blocks.push_back(std::move(block));
      }
    }
  }
  if (!blocks.empty()) {
    calibrate_correlations(blocks, model.correlations);
  }
  correlations_ = model.correlations;
}

}  // namespace pathwise
