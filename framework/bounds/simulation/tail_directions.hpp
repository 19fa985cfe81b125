// The directions in which a path must go to reach the tails of the prices.
#pragma once

#include <vector>

#include "pathwise/method.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// No larger shock goes to a model that gives no loadings: beyond it, the normal distribution
/// function rounds to 1.
inline constexpr double kLargestShock = 8;

/// A line or a small space among all the shocks of a path.
struct TailDirection {
  int first_row = 0;
  Matrix axes;       ///< Orthonormal rows, whose entries start at `first_row`.
  double reach = 0;  ///< How many standard deviations out it must be sampled.
  double share = 0;  ///< Of the tail paths. The shares add up to 1.
};

/// Toward extreme spot prices and payoffs, and every way in which the curves can move, at enough
/// stages to cover all. Empty if no shock moves a price. A poor direction biases nothing. On a
/// long horizon it takes seconds, so it throws Interrupted if a `context` says so.
std::vector<TailDirection> tail_directions(const Problem& problem,
                                           const Context* context = nullptr);

/// About how many bytes that holds.
double tail_directions_bytes(const Problem& problem);

}  // namespace pathwise
