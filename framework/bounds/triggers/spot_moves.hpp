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
  /// The range of levels that the spot price is likely to take without a jump.
  Interval usual;
  /// Within that range, each row of the curves has the level intercept + slope * spot level.
  std::vector<double> intercepts;
  std::vector<double> slopes;
  LevelMoments::Jump jump;  ///< Any move beyond that range is attributed to this jump.

  [[nodiscard]] Interval reach() const {
    return {std::min(usual.low, jump.lowest), std::max(usual.high, jump.highest)};
  }
  [[nodiscard]] double level(int row, double spot) const {
    const double inside = std::clamp(spot, usual.low, usual.high);
    return intercepts[row] + slopes[row] * inside +
           (jump.slopes.empty() ? 0 : jump.slopes[row] * (spot - inside));
  }
};

/// Returns a move for each commodity whose spot price is uncertain.
std::vector<SpotMove> spot_moves(const LevelMoments::Stage& moments);

}  // namespace pathwise
