// The curves of one stage as one spot price moves away from its forward price.
#pragma once

#include <algorithm>
#include <vector>

#include "bounds/triggers/level_moments.hpp"

namespace pathwise {

/// The other spot prices stay at their forward prices, unless the model ties them to this one.
/// Later deliveries move as they do on average, by a regression on the spot prices.
struct SpotMove {
  int commodity = 0;
  /// The spot price's level runs as far as the model is likely to take it,
  Interval usual;
  /// and there each row of the curves has the level intercept + slope * that of the spot price.
  std::vector<double> intercepts;
  std::vector<double> slopes;
  LevelMoments::Jump jump;  ///< Which may take it further, and then accounts for the excess.

  [[nodiscard]] Interval reach() const {
    return {std::min(usual.low, jump.lowest), std::max(usual.high, jump.highest)};
  }
  [[nodiscard]] double level(int row, double spot) const {
    const double inside = std::clamp(spot, usual.low, usual.high);
    return intercepts[row] + slopes[row] * inside +
           (jump.slopes.empty() ? 0 : jump.slopes[row] * (spot - inside));
  }
};

/// One for each commodity whose spot price is uncertain.
std::vector<SpotMove> spot_moves(const LevelMoments::Stage& moments);

}  // namespace pathwise
