// Where a stage's states lie.
#pragma once

#include <algorithm>
#include <cmath>

#include "numerics/linear_algebra.hpp"
#include "numerics/ridge/market_state.hpp"

namespace pathwise {

/// A ball about the origin, or in a market with jumps an ellipsoid with arms.
struct Region {
  double radius = 0;  ///< In deviations of what does not jump.
  Matrix shape;       ///< With jumps: a symmetric root of that part's covariance,
  Vector centre;      ///< the usual place of the rest,
  Matrix arms;        ///< and how far from there it goes, a row each.

  struct Extent {
    double centre = 0;
    double deviation = 1;
    double low = 0;
    double high = 0;
  };

  /// Along a vector of unit length.
  [[nodiscard]] Extent along(std::span<const double> normal) const {
    if (centre.empty()) {
      return {0, 1, -radius, radius};
    }
    const Matrix spread = product(as_row(normal), shape);
    Extent extent{dot(normal, centre), std::sqrt(dot(spread.all(), spread.all()))};
    extent.low = extent.centre - radius * extent.deviation;
    extent.high = extent.centre + radius * extent.deviation;
    for (int arm = 0; arm < arms.rows(); ++arm) {
      extent.low = std::min(extent.low, extent.centre + dot(normal, arms[arm]));
      extent.high = std::max(extent.high, extent.centre + dot(normal, arms[arm]));
    }
    return extent;
  }
};

}  // namespace pathwise
