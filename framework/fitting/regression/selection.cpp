#include "pathwise/toolkit/regression.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/kernels/kernels.hpp"

namespace pathwise {

// A Cholesky factorisation whose pivot is the function that most lowers the squared residuals.
std::vector<int> select_functions(const SampleMoments& moments, int most, int given) {
  // A function nearly in the span of those chosen would need a huge weight to matter.
  constexpr double kLeastResidualShare = 1e-9;
  constexpr double kLeastGain = 1e-13;  // As a share of the largest gain so far.

  const int size = moments.covariance.rows();
  if (size == 0 ||
      moments.covariance[0][0] > kLeastResidualShare * std::pow(moments.function_means[0], 2)) {
    throw std::logic_error("select_functions() needs the constant as its first function");
  }
  const int padded = batches_for(size) * kBatch;
  Matrix cross = moments.cross;  // Becomes the covariance of the residuals with each function.
  std::vector<double> variances(size);
  for (int k = 0; k < size; ++k) {
    variances[k] = moments.covariance[k][k];
  }
  Matrix factor(std::min(most, size), padded);
  std::vector<double> pivot_entries;
  std::vector<double> gains(size);
  std::vector<int> chosen = {0};
  double first_gain = 0;
  for (int step = 0; step + 1 < factor.rows(); ++step) {
    std::ranges::fill(gains, 0.0);
    for (int target = 0; target < cross.rows(); ++target) {
      for (int k = 0; k < size; ++k) {
        gains[k] += cross[target][k] * cross[target][k];
      }
    }
    for (int k = 0; k < size; ++k) {
      const double floor = kLeastResidualShare * moments.covariance[k][k] + 1e-20;
      gains[k] = variances[k] > floor ? gains[k] / variances[k] : 0;
    }
    auto best = std::ranges::max_element(std::span(gains).first(given));
    best = *best > kLeastGain * first_gain ? best : std::ranges::max_element(std::span(gains));
    const auto pivot = static_cast<int>(best - std::span(gains).begin());
    first_gain = std::max(first_gain, gains[pivot]);
    if (gains[pivot] <= kLeastGain * first_gain) {
      break;
    }
    chosen.push_back(pivot);

    pivot_entries.resize(step);
    for (int earlier = 0; earlier < step; ++earlier) {
      pivot_entries[earlier] = -factor[earlier][pivot];
    }
    std::ranges::copy(moments.covariance[pivot], factor[step].begin());
    kernels::multiply(as_row<const double>(pivot_entries), factor.view().slice(0, step),
                      factor.view().slice(step, 1), kernels::Update::add);
    const double deviation = std::sqrt(variances[pivot]);
    const std::span<double> column = factor[step].first(size);
    scale_by(column, 1 / deviation);
    for (int target = 0; target < cross.rows(); ++target) {
      add_scaled(cross[target], -cross[target][pivot] / deviation, column);
    }
    for (int k = 0; k < size; ++k) {
      variances[k] -= column[k] * column[k];
    }
    variances[pivot] = 0;
  }
  std::ranges::sort(chosen);
  return chosen;
}

}  // namespace pathwise
