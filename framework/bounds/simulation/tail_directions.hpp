// Finds the directions, in the space of a path's shocks, that lead to extreme prices. Importance
// sampling sends tail paths along them.
#pragma once

#include <vector>

#include "pathwise/method.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// A model that gives no loadings never gets a larger shock, because beyond this the normal
/// distribution function rounds to 1.
inline constexpr double kLargestShock = 8;

/// A line, or a subspace of a few dimensions, in the space of a path's shocks.
struct TailDirection {
  int first_row = 0;
  Matrix axes;       ///< Orthonormal rows, whose entries start at `first_row`.
  double reach = 0;  ///< How many standard deviations out it must be sampled.
  double share = 0;  ///< Its share of the tail paths. The shares add up to 1.
};

/// Returns directions toward extreme spot prices, payoffs and curve shapes, at enough stages to
/// cover the horizon. There are none if prices are certain. A poor direction adds noise but no
/// bias. On a long horizon this takes seconds, so it throws Interrupted if a `context` says so.
std::vector<TailDirection> tail_directions(const Problem& problem,
                                           const Context* context = nullptr);

/// About how many bytes tail_directions() takes.
double tail_directions_bytes(const Problem& problem);

}  // namespace pathwise
