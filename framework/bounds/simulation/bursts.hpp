// Tail paths on which a shock is large at many steps, and so sets off runs of jumps. No single
// direction leads there.
#pragma once

#include <span>
#include <vector>

#include "pathwise/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// Over a stretch of steps, each of one shock's numbers is forced beyond a threshold by some
/// chance.
struct Burst {
  int first_row = 0;
  int stride = 0;  ///< From one step's row to the next.
  int steps = 0;
  double threshold = 0;  ///< Above zero. The mirror image of the path goes below.
  double chance = 0;
  double share = 0;  ///< Of the paths with bursts. The shares add up to 1.

  /// Turns a column of standard normal numbers into a draw of this.
  void force(Rows<double> shocks, int column) const;

  /// Adds, for each column, `factor` times this law's density over the model's: the mean of that
  /// for the path and for its mirror image.
  void add_density(Rows<const double> shocks, double factor, std::span<double> sums) const;
};

/// Empty under lognormal prices.
std::vector<Burst> bursts_of(const Problem& problem);

}  // namespace pathwise
