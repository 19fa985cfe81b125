#include "pathwise/toolkit/matrix.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace pathwise {
namespace {

// Eigen is column-major, so this is the transpose.
Eigen::Map<const Eigen::MatrixXd> as_columns(Rows<const double> rows) {
  return {rows.data(), rows.columns(), rows.rows()};
}

Matrix as_rows(const Eigen::MatrixXd& columns) {
  Matrix rows(static_cast<int>(columns.cols()), static_cast<int>(columns.rows()));
  std::copy_n(columns.data(), columns.size(), rows.all().begin());
  return rows;
}

}  // namespace

Eigensystem symmetric_eigensystem(Rows<const double> matrix) {
  if (matrix.rows() == 0) {
    return {};
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(Eigen::MatrixXd(as_columns(matrix)));
  if (solver.info() != Eigen::Success) {
    throw std::runtime_error("an eigendecomposition failed");
  }
  const double* values = solver.eigenvalues().data();
  Eigensystem system{.values = {values, values + matrix.rows()},
                     .vectors = as_rows(solver.eigenvectors().rowwise().reverse())};
  std::ranges::reverse(system.values);
  return system;
}

Matrix solve_ridge(Rows<const double> matrix, double ridge, Rows<const double> right) {
  constexpr int kAttempts = 8;
  for (int attempt = 0; attempt < kAttempts; ++attempt, ridge *= 10) {
    Eigen::MatrixXd shifted = as_columns(matrix);
    shifted.diagonal().array() += ridge;
    const Eigen::LLT<Eigen::MatrixXd> factor(shifted);
    if (factor.info() == Eigen::Success) {
      // Solving twice takes the ridge's bias out of the directions that are well determined.
      const Eigen::MatrixXd damped = factor.solve(Eigen::MatrixXd(as_columns(right)));
      return as_rows(factor.solve(Eigen::MatrixXd(as_columns(right) + ridge * damped)));
    }
  }
  throw std::runtime_error("a regression's Gram matrix is not positive semidefinite");
}

std::vector<int> independent_columns(Rows<const double> gram, double tolerance) {
  const int size = gram.rows();
  std::vector<double> scales(size);
  std::vector<double> remaining(size);
  for (int k = 0; k < size; ++k) {
    remaining[k] = gram[k][k] > 0 ? 1 : 0;
    scales[k] = gram[k][k] > 0 ? 1 / std::sqrt(gram[k][k]) : 0;
  }
  Matrix factor(size, size);
  std::vector<int> chosen;
  for (int step = 0; step < size; ++step) {
    const int pivot = static_cast<int>(std::ranges::max_element(remaining) - remaining.begin());
    if (remaining[pivot] <= tolerance) {
      break;
    }
    const std::span<double> column = factor[step];
    for (int k = 0; k < size; ++k) {
      column[k] = gram[pivot][k] * scales[pivot] * scales[k];
    }
    for (int earlier = 0; earlier < step; ++earlier) {
      add_scaled(column, -factor[earlier][pivot], factor[earlier]);
    }
    scale_by(column, 1 / std::sqrt(remaining[pivot]));
    for (int k = 0; k < size; ++k) {
      remaining[k] -= column[k] * column[k];
    }
    remaining[pivot] = 0;
    chosen.push_back(pivot);
  }
  std::ranges::sort(chosen);
  return chosen;
}

Matrix product(Rows<const double> a, Rows<const double> b) {
  return as_rows(as_columns(b) * as_columns(a));
}

Matrix side_by_side(Rows<const double> left, Rows<const double> right) {
  Matrix both(left.rows(), left.columns() + right.columns());
  for (int row = 0; row < both.rows(); ++row) {
    std::ranges::copy(right[row], std::ranges::copy(left[row], both[row].begin()).out);
  }
  return both;
}

Matrix transposed(Rows<const double> a) { return as_rows(as_columns(a).transpose()); }

}  // namespace pathwise
