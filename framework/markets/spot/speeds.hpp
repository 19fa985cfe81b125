// Which mean reversions, per year, a spot history is fitted with.
#pragma once

#include "markets/calibration/commodity_calibration.hpp"
#include "markets/model/factor.hpp"

namespace pathwise {

/// Beside futures, the spot history gives only what fades before the front contract delivers.
inline constexpr double kSlowestBesideFutures = 2 * kFastestCalibrated;
/// Without futures, a factor fades this many times within the window at least. A slower one could
/// not be told from the window's own level.
inline constexpr double kFewestFadings = 3;
/// A slower factor is taken to be as far from zero as one of this speed usually is.
inline constexpr double kSlowestStationary = 0.25;

/// A fast factor fades too fast for monthly futures to show it.
inline bool is_fast(const Factor& factor) { return factor.mean_reversion > kFastestCalibrated; }

}  // namespace pathwise
