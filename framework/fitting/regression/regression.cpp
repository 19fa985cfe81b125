#include "pathwise/toolkit/regression.hpp"

#include <cmath>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

Matrix regress(const SampleMoments& moments) {
  constexpr double kDamping = 1e-10;
  const std::vector<double>& means = moments.function_means;
  const int size = count_of(means);
  const int targets = count_of(moments.target_means);
  const auto varies = [&](int k) {
    return moments.covariance[k][k] > 1e-22 * means[k] * means[k] + 1e-200;
  };
  int intercept = 0;
  while (intercept < size && (varies(intercept) || std::abs(means[intercept]) < 1e-100)) {
    ++intercept;
  }
  // With an intercept the normal equations use covariances, and without one second moments.
  const double uncentred = intercept < size ? 0 : 1;

  std::vector<double> scales(size);
  for (int k = 0; k < size; ++k) {
    scales[k] =
        varies(k) ? 1 / std::sqrt(moments.covariance[k][k] + uncentred * means[k] * means[k]) : 0;
  }
  Matrix gram(size, size);
  Matrix right(targets, size);
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      gram[j][i] =
          (moments.covariance[j][i] + uncentred * means[i] * means[j]) * scales[i] * scales[j];
    }
    for (int target = 0; target < targets; ++target) {
      right[target][j] =
          (moments.cross[target][j] + uncentred * moments.target_means[target] * means[j]) *
          scales[j];
    }
  }

  Matrix weights = solve_ridge(gram, kDamping, right);
  for (int target = 0; target < targets; ++target) {
    for (int k = 0; k < size; ++k) {
      weights[target][k] *= scales[k];
    }
    if (intercept < size) {
      weights[target][intercept] =
          (moments.target_means[target] - dot(weights[target], means)) / means[intercept];
    }
  }
  return weights;
}

}  // namespace pathwise
