// The test that penalties average zero. A wrong expectation would silently void the bounds.
#pragma once

#include <span>
#include <vector>

#include "base/algebra/moments.hpp"
#include "bounds/evaluation/evaluation.hpp"
#include "bounds/paths/path_source.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/programs.hpp"

namespace pathwise {

/// Sums the penalties, each times its path's importance weight, and tests that they average zero.
class PenaltyTally {
 public:
  /// See PathFeatures for `may_jump`.
  PenaltyTally(const Graph& graph, bool may_jump);

  static double memory_bytes(const Graph& graph);

  /// Call it whenever `penalties` has observed a stage.
  void add_expectations(int stage, const Penalties& penalties, const BatchWeights& weights);
  /// Call it after the last stage. `paid` has the penalties that the policy paid on each path, or
  /// is empty.
  void add(const Penalties& penalties, std::span<const double> paid, const BatchWeights& weights);
  void merge(const PenaltyTally& other);

  /// Adds this tally's tests to `check`. `reward_scale` is the size of a large reward.
  void test(double reward_scale, PenaltyCheck& check) const;
  /// The largest error in a bound that wrong expectations could cause while passing test().
  [[nodiscard]] double possible_error(double reward_scale) const;

 private:
  struct PenaltySums {
    Moments penalty;
    double largest = 0;  // The largest weighted penalty, in absolute value.
    // The sum over batches of the first path's |expectation|. It scales rounding.
    double level = 0;

    void add(std::span<const double> row, const BatchWeights& weights);
  };

  [[nodiscard]] double least_range(double reward_scale) const;
  [[nodiscard]] double allowance(const PenaltySums& sums, double range_at_least) const;

  const Graph* graph_;
  bool may_jump_;
  // One for each landing, and then three totals, which reveal small errors that add up.
  std::vector<PenaltySums> sums_;
  PenaltySums average_;  // The sum over the stages of their landings' mean.
  Matrix expected_;  // For each stage of the current batch, the sum of its landings' expectations.
  double batches_ = 0;
};

}  // namespace pathwise
