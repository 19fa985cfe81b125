// Tells spikes from the ordinary moves of a spot price, and calibrates a factor that jumps to them.
#pragma once

#include <span>
#include <vector>

#include "markets/spot/series.hpp"

namespace pathwise {

struct Spikes {
  std::vector<double> sizes;       ///< By step: what a spike adds to the level, or 0.
  std::vector<int> peaks;          ///< The step at which each spike is largest.
  std::vector<double> deviations;  ///< By step: the residual less its running median.
};

/// A spike is a run of steps that stand far out from those around them. `residuals` are the levels
/// less their expected values, or NaN. There are no peaks, and all sizes are zero, if the spikes
/// are too few or too small to need a factor.
Spikes find_spikes(const SpotSeries& series, std::span<const double> residuals);

/// The jumps add as much to the price, in absolute value, as the spikes did. They fade as fast, and
/// are largest in the same hours and months. There must be peaks.
Factor calibrate_jumps(const SpotSeries& series, const Spikes& spikes);

}  // namespace pathwise
