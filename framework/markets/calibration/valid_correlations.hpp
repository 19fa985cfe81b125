// Least squares over correlation matrices, with some entries fixed.
#pragma once

#include <utility>
#include <vector>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// Some entries x, and their part of the sum of squares: x.gram.x - 2 x.moments.
struct CorrelationBlock {
  std::vector<std::pair<int, int>> entries;
  Matrix gram;  ///< Of order one, and positive definite.
  std::vector<double> moments;
};

/// Sets the blocks' entries, which are not yet 1 or -1, so that their sum is least among positive
/// semidefinite matrices. The matrix stays indefinite if its other entries allow none.
void fit_correlations(const std::vector<CorrelationBlock>& blocks, Matrix& correlations);

}  // namespace pathwise
