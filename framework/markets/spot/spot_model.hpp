// One commodity's model of its spot history: a shape, factors for the ordinary moves, and jumps.
#pragma once

#include <numeric>
#include <span>
#include <vector>

#include "markets/spot/shape.hpp"

namespace pathwise {

struct SpotModel {
  SpotSeries series;
  SpotShape shape;
  /// By step: the level less its expected value and any spike, or NaN. The mean is zero.
  std::vector<double> residuals;
  /// The request's `background`, then its `given` factors, and then those that were added.
  std::vector<Factor> factors;
  /// By stage: see forecast_swings(). The shape and the factors above are the window's, without it.
  std::vector<double> swings;

  [[nodiscard]] double mean_swing(int stages) const {
    return std::reduce(swings.begin(), swings.begin() + stages) / stages;
  }
};

struct SpotModelRequest {
  const Value& setting;  ///< The one that names the history.
  /// It stands for the factors of the futures, so that their variance is not counted twice.
  Factor background;
  std::span<const Factor> given;  ///< The user's other factors. What they leave out is calibrated.
  int extra_factors = 0;          ///< See ModelVariant.
};

/// Adds factors and jumps, unless a given factor may be fast. Then the user has chosen them. Throws
/// InputError.
SpotModel calibrate_spot_model(SpotSeries series, const SpotModelRequest& request);

}  // namespace pathwise
