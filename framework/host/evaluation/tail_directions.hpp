// The directions in which a path must go to reach the tails of the prices.
#pragma once

#include <vector>

#include "pathwise/problem.hpp"

namespace pathwise {

/// A unit vector among all the shocks of a path. Its entries start at `first_row`.
struct TailDirection {
  int first_row = 0;
  std::vector<double> unit;
  double reach = 0;  ///< How many standard deviations must be sampled along it.
  double share = 0;  ///< Of the tail paths. The shares add up to 1.
};

/// Toward extreme spot prices, payoffs and slopes of the curves, at enough stages to cover all.
/// Empty if no shock moves a price. A poor direction costs precision, but biases nothing.
std::vector<TailDirection> tail_directions(const Problem& problem);

/// About how many bytes that holds.
double tail_directions_bytes(const Problem& problem);

}  // namespace pathwise
