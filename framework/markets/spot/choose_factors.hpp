// Chooses the factors that a spot price's ordinary moves need.
#pragma once

#include <span>
#include <vector>

#include "markets/spot/series.hpp"

namespace pathwise {

/// Returns `given`, with all that it leaves out calibrated. Unless `may_add` is false, as many
/// factors follow as the history supports. `extra` asks for one more, or with -1 for one fewer.
/// `residuals` are the levels less their expected values and spikes, or NaN.
std::vector<Factor> choose_factors(const SpotSeries& series, std::span<const double> residuals,
                                   std::span<const Factor> given, bool may_add, int extra);

}  // namespace pathwise
