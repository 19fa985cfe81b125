// A forecast of how large a day's swings will be, against what the window has in the same season.
//
// Swings grow with the price level, and a calm or wild spell lasts for weeks. A model of the window
// alone would take last year's crisis for this year's season.
#pragma once

#include <vector>

#include "data/curves/quoted_curve.hpp"
#include "markets/spot/spot_model.hpp"

namespace pathwise {

/// Gives that ratio for each of the curve's stages, or the horizon's if it has no quotes. The curve
/// is not shaped yet. The ratios are 1 unless the history shows either effect beyond doubt, and for
/// daily prices.
std::vector<double> forecast_swings(const SpotModel& model, const Curve& curve,
                                    const Horizon& horizon);

}  // namespace pathwise
