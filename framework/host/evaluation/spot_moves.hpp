// The curves of one stage as one spot price moves away from its forward price.
#pragma once

#include <span>
#include <vector>

#include "host/evaluation/level_moments.hpp"

namespace pathwise {

/// The other spot prices stay at their forward prices, unless the model ties them to this one.
/// Later deliveries move as they do on average, by a regression on the spot prices.
struct SpotMove {
  int commodity = 0;
  /// The spot price's level runs as far as the model is likely to take it.
  double lowest = 0;
  double highest = 0;
  /// By row of the curves: its level is intercept + slope * that of the spot price.
  std::vector<double> intercepts;
  std::vector<double> slopes;
};

/// One for each commodity whose spot price is uncertain.
std::vector<SpotMove> spot_moves(const LevelMoments::Stage& moments);

}  // namespace pathwise
