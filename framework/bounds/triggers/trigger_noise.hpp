// Separates real trigger prices from those that are artefacts of a fit's errors.
#pragma once

#include <vector>

#include "bounds/triggers/decision_scan.hpp"

namespace pathwise {

/// The fit's view, at one point, of the typical decision of each range. It is in today's money.
struct FitAtPoint {
  double point = 0;            ///< The spot price's level; see LevelMoments.
  std::vector<double> values;  ///< The policy's estimate of each decision's value.
  std::vector<double> errors;  ///< The fit's Bellman residual where each decision lands.
};

/// Returns the points at which to ask the fit: a few within each range.
std::vector<double> points_within(const std::vector<DecisionRange>& ranges);

/// Drops the ranges that the fit's errors have caused. Returns none if no decision is clearly
/// better than its neighbour. `fit` has an element for each of points_within().
std::vector<DecisionRange> without_noise(const std::vector<DecisionRange>& ranges,
                                         const std::vector<FitAtPoint>& fit);

}  // namespace pathwise
