// Which mean reversions, per year, a spot history is fitted with.
#pragma once

#include "markets/calibration/commodity_calibration.hpp"
#include "markets/model/factor.hpp"

namespace pathwise {

/// Beside futures, the spot history gives only what fades before the front contract delivers.
inline constexpr double kSlowestBesideFutures = 2 * kFastestCalibrated;
inline constexpr double kSlowestAlone = 0.25;

/// A fast factor fades too fast for monthly futures to show it.
inline bool is_fast(const Factor& factor) { return factor.mean_reversion > kFastestCalibrated; }

}  // namespace pathwise
