// The test that penalties average zero. A wrong expectation would silently void the bounds.
#pragma once

#include <span>
#include <vector>

#include "host/evaluation/evaluation.hpp"
#include "numerics/graph.hpp"
#include "numerics/moments.hpp"
#include "numerics/penalties.hpp"

namespace pathwise {

class PenaltyTally {
 public:
  explicit PenaltyTally(const Graph& graph) : graph_(&graph), sums_(graph.no_landing() + 2) {}

  /// Adds the first `paths` paths of a batch.
  void add(const Penalties& penalties, int paths);
  void merge(const PenaltyTally& other);

  /// Adds this tally's tests to `check`. `reward_scale` is the size of a large reward.
  void test(double reward_scale, PenaltyCheck& check) const;

 private:
  struct Sums {
    Moments penalty;
    double largest = 0;  // Of the penalties, in absolute value.
    double level = 0;    // The absolute expectation on the first path of each batch, summed.

    void add(std::span<const double> row, double expected);
  };

  const Graph* graph_;
  // By landing. Then come their sum and a weighted sum, which show a small error that they share.
  std::vector<Sums> sums_;
  double batches_ = 0;
};

}  // namespace pathwise
