// Toolkit: regression on many paths, value functions that are linear in a basis, and least squares
// Monte Carlo (LSM, after Longstaff and Schwartz), which combines the two.
//
// - The design matrix is never stored: a regression needs only the sample's moments.
// - Values and their weights are in money of their own stage.
// - Any weights give a valid penalty, since the basis has exact or unbiased expectations. Better
//   ones give a tighter bound.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "pathwise/toolkit/methods.hpp"
#include "pathwise/toolkit/parallel.hpp"
#include "pathwise/toolkit/programs.hpp"

namespace pathwise {

/// Weighted means and covariances over the paths.
struct SampleMoments {
  std::vector<double> function_means;
  std::vector<double> target_means;
  Matrix covariance;  ///< Between the functions.
  Matrix cross;       ///< A row per target: its covariance with each function.
};

/// One batch of a sample, with a row per function and per target. `weights` arrives as 1 for real
/// paths and 0 for the padding of the last batch. It may be multiplied by non-negative numbers.
struct SampleBatch {
  int batch = 0;
  Rows<double> functions;
  Rows<double> targets;
  std::span<double> weights;
};

/// Computes SampleMoments in parallel. Reuse one object: allocating its buffers costs as much as a
/// small regression.
class MomentEstimator {
 public:
  explicit MomentEstimator(Context& context) : context_(context) {}

  /// The memory of estimate(), and of regress() on its result.
  static double memory_bytes(int paths, int functions, int targets);

  /// `fill` is called from many threads, and for some batches twice: it must write the same each
  /// time. Throws std::runtime_error if a number is not finite, or if no path has any weight.
  SampleMoments estimate(int paths, int functions, int targets,
                         const std::function<void(const SampleBatch&)>& fill);

 private:
  Context& context_;
  std::vector<Matrix> sums_;  // By shard.
};

/// Least squares: a row of weights per target. A function that is constant on the sample takes the
/// intercept; without one there is none. Collinear functions share their weight: directions with
/// less than 1e-10 of a function's variance are damped, not fitted.
Matrix regress(const SampleMoments& moments);

/// Greedy forward selection for all targets together. Gives at most `most` indices in order. They
/// include 0, which must be the constant. The first `given` functions are tried before any others.
std::vector<int> select_functions(const SampleMoments& moments, int most, int given = 1);

/// Picks `count` evenly spaced indices below `targets`, and gives the one at `place`. Selecting
/// functions on such a subset of the targets saves time.
inline int spread_target(int place, int count, int targets) {
  return static_cast<int>(std::int64_t{place} * (targets - 1) / std::max(count - 1, 1));
}

/// A weighted sum of basis functions: the paper's value function approximation (VFA). It may
/// outlive the graph.
class LinearValues final : public ValueFunction {
 public:
  /// All weights start at zero.
  LinearValues(const Graph& graph, std::shared_ptr<const Basis> basis);

  static double memory_bytes(const Graph& graph, const Basis& basis);

  [[nodiscard]] const Basis& basis() const { return *basis_; }

  /// The paper's beta: a row per free node of the stage, a column per function. Keep that shape.
  Matrix& weights(int stage) { return weights_[stage]; }
  [[nodiscard]] const Matrix& weights(int stage) const { return weights_[stage]; }

  /// The row of weights() that belongs to a mode.
  [[nodiscard]] int row(int stage, int mode) const;

  [[nodiscard]] int maturities() const override { return maturities_; }
  void expected(int stage, std::span<const int> modes, const Curves& curves,
                Rows<double> out) const override;

 private:
  std::shared_ptr<const Basis> basis_;
  int maturities_;
  int basis_maturities_;
  std::vector<std::vector<int>> modes_;
  std::vector<Matrix> weights_;
};

/// Hooks by which a variant changes fit_lsm(). Either may be left empty.
struct LsmSteps {
  /// Changes the targets or the weights of a batch. It is called as MomentEstimator calls `fill`.
  std::function<void(const Curves& curves, const SampleBatch& batch)> adjust = nullptr;
  /// Gives a stage's weights, in the place of regress(). Covariances give only the slopes: the
  /// constant's weight must then make up each target's mean.
  std::function<Matrix(int stage, SampleMoments moments)> solve = nullptr;
};

/// Regress-later LSM (Glasserman and Yu). Going backward, it regresses each stage's value on that
/// stage's functions. The continuation value is the later weights times the functions' exact
/// expectations.
std::shared_ptr<LinearValues> fit_lsm(const Graph& graph, const std::shared_ptr<const Basis>& basis,
                                      const Paths& paths, Context& context,
                                      const LsmSteps& steps = {});

/// Writes a row per free node of the curves' stage: its best action's value given the later
/// `values`, in money of that stage. The paths need maturities_for() the basis.
void bellman_values(const Graph& graph, const ValueFunction& values, const Curves& curves,
                    PathwiseDp& program, Rows<double> out);

/// The memory of fit_lsm(), with the graph and the training paths. Its threads are not counted,
/// since they hold less than those of an evaluation.
double lsm_memory_bytes(const Graph& graph, const Basis& basis);

}  // namespace pathwise
