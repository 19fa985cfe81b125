// Importance sampling for clusters of jumps: paths on which one shock is large at several steps. No
// single TailDirection leads to such paths.
#pragma once

#include <span>
#include <vector>

#include "pathwise/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// A proposal distribution. At each of `steps` consecutive steps, one shock is forced beyond
/// `threshold` with probability `chance`.
struct JumpCluster {
  int first_row = 0;
  int stride = 0;  ///< The number of rows from one step's shock to the next's.
  int steps = 0;
  double threshold = 0;  ///< It is positive. The antithetic path goes below its negative.
  double chance = 0;
  double share = 0;  ///< Its share of the paths with clusters. The shares add up to 1.

  /// Turns a column of standard normal numbers into a draw from this distribution.
  void force(Rows<double> shocks, int column) const;

  /// Adds to `sums`, for each column, `factor` times the ratio of this distribution's density to
  /// the model's. The ratio is averaged over the path and its antithetic path.
  void add_density(Rows<const double> shocks, double factor, std::span<double> sums) const;
};

/// Returns no clusters if the price model cannot jump.
std::vector<JumpCluster> jump_clusters_of(const Problem& problem);

}  // namespace pathwise
