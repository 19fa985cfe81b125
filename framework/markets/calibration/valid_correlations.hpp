// Least squares over correlation matrices, with some entries fixed.
#pragma once

#include <utility>
#include <vector>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// Some entries x, and their part of the sum of squares: x.gram.x - 2 x.moments.
struct CorrelationBlock {
  std::vector<std::pair<int, int>> entries;
  Matrix gram;  ///< Positive definite, with entries of about 1 or less.
  std::vector<double> moments;
};

/// Sets the blocks' entries to minimise the sum of squares among positive semidefinite matrices. On
/// entry they must not be 1 or -1. The matrix stays indefinite if its fixed entries force that.
void calibrate_correlations(const std::vector<CorrelationBlock>& blocks, Matrix& correlations);

}  // namespace pathwise
