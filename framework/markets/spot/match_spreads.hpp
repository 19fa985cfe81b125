// The last step of a calibration to spot prices, by the method of simulated moments.
//
// Real moves are not normal, and often scale the shape of the day where the model adds to it. So a
// model with the right moves still gets the spreads wrong, by up to a quarter.
#pragma once

#include <span>
#include <vector>

#include "markets/spot/series.hpp"

namespace pathwise {

/// Scales the volatilities and jump rates of the `scaled` factors by one number, so that simulated
/// histories have the mean spread of `prices`. `expected` has each step's mean price. An error
/// about jumps points at `setting`.
void match_spreads(const SpotSeries& series, std::span<const double> prices,
                   std::vector<double> expected, std::span<const int> scaled,
                   std::vector<Factor>& factors, const Value& setting);

}  // namespace pathwise
