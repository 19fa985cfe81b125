// The test that penalties average zero. A wrong expectation would silently void the bounds.
#pragma once

#include <span>
#include <vector>

#include "base/algebra/moments.hpp"
#include "bounds/evaluation/evaluation.hpp"
#include "bounds/paths/weighted_mean.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/programs.hpp"

namespace pathwise {

/// Tests each penalty times its path's weight.
class PenaltyTally {
 public:
  /// See PathFeatures for `may_jump`.
  PenaltyTally(const Graph& graph, bool may_jump);

  static double memory_bytes(const Graph& graph);

  /// Call it whenever `penalties` has observed a stage.
  void add_expectations(int stage, const Penalties& penalties, const BatchWeights& weights);
  /// After the last stage. `paid` is each path's sum of the penalties that a policy paid, or empty.
  void add(const Penalties& penalties, std::span<const double> paid, const BatchWeights& weights);
  void merge(const PenaltyTally& other);

  /// Adds this tally's tests to `check`. `reward_scale` is the size of a large reward.
  void test(double reward_scale, PenaltyCheck& check) const;
  /// The largest error in a bound that wrong expectations could cause, and yet pass those tests.
  [[nodiscard]] double possible_error(double reward_scale) const;

 private:
  struct Sums {
    Moments penalty;
    double largest = 0;  // Of the penalties, in absolute value.
    double level = 0;    // The absolute expectation on the first path of each batch, summed.

    void add(std::span<const double> row, const BatchWeights& weights);
  };

  [[nodiscard]] double least_range(double reward_scale) const;
  [[nodiscard]] double allowance(const Sums& sums, double range_at_least) const;

  const Graph* graph_;
  bool may_jump_;
  // By landing. Then come sums over landings, which show a small error that they share.
  std::vector<Sums> sums_;
  Sums average_;     // The sum over the stages of their landings' mean.
  Matrix expected_;  // By stage, on the batch at hand: the sum over the landings that start there.
  double batches_ = 0;
};

}  // namespace pathwise
