// Tells the triggers that a fit has found from those that its errors have made.
#pragma once

#include <vector>

#include "bounds/triggers/decision_scan.hpp"

namespace pathwise {

/// What the fit says at one point about the typical decision of each stretch, in today's money.
struct FitAtPoint {
  double point = 0;            ///< The spot price's level; see LevelMoments.
  std::vector<double> values;  ///< The policy's estimates.
  std::vector<double> errors;  ///< The fit's Bellman residual where each decision lands.
};

/// Where to ask the fit: some points within each stretch.
std::vector<double> points_within(const std::vector<DecisionRange>& stretches);

/// Leaves out the stretches that the fit's errors have made. Empty if it can tell no
/// decision from the next. `fit` is at points_within().
std::vector<DecisionRange> without_noise(const std::vector<DecisionRange>& stretches,
                                         const std::vector<FitAtPoint>& fit);

}  // namespace pathwise
