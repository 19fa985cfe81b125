// Means and covariances of many functions over many paths, without storing the design matrix.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "numerics/matrix.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

struct SampleMoments {
  std::vector<double> function_means;
  std::vector<double> target_means;
  Matrix covariance;  ///< Of the functions.
  Matrix cross;       ///< A row per target: its covariance with each function.
};

/// One batch of a sample. `weights` arrives as 1 for the sample's paths and 0 for the others.
struct SampleBatch {
  int batch = 0;
  Rows<double> functions;
  Rows<double> targets;
  std::span<double> weights;
};

/// Keeps its buffers between calls: allocating them anew costs as much as a small regression.
class MomentEstimator {
 public:
  explicit MomentEstimator(Context& context) : context_(context) {}

  /// With the regression on its result.
  static double memory_bytes(int paths, int functions, int targets);

  /// `fill` is called from many threads. Throws std::runtime_error if a number is not finite.
  SampleMoments estimate(int paths, int functions, int targets,
                         const std::function<void(const SampleBatch&)>& fill);

 private:
  Context& context_;
  std::vector<Matrix> sums_;  // By shard.
};

}  // namespace pathwise
