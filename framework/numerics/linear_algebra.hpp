// Small dense factorisations. This keeps Eigen out of other files.
#pragma once

#include <vector>

#include "numerics/matrix.hpp"

namespace pathwise {

struct Eigensystem {
  std::vector<double> values;  ///< Largest first.
  Matrix vectors;              ///< A row per value.
};

Eigensystem symmetric_eigensystem(Rows<const double> matrix);

/// Solves matrix x = b for each row b of `right`, damping the directions whose eigenvalue is below
/// `ridge`. The matrix is positive semidefinite; the ridge grows if rounding has spoilt that.
Matrix solve_ridge(Rows<const double> matrix, double ridge, Rows<const double> right);

/// Pivoted Cholesky on the matrix scaled to a unit diagonal: the indices of columns such that no
/// other has more than `tolerance` of its squared length outside their span. In rising order.
std::vector<int> independent_columns(Rows<const double> gram, double tolerance);

/// a * b
Matrix product(Rows<const double> a, Rows<const double> b);
Matrix transposed(Rows<const double> a);
Matrix side_by_side(Rows<const double> left, Rows<const double> right);

}  // namespace pathwise
