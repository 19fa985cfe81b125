// The test that penalties average zero. A wrong expectation would silently void the bounds.
#pragma once

#include <vector>

#include "host/evaluation/evaluation.hpp"
#include "numerics/graph.hpp"
#include "numerics/moments.hpp"
#include "numerics/penalties.hpp"

namespace pathwise {

class PenaltyTally {
 public:
  explicit PenaltyTally(const Graph& graph) : landings_(graph.no_landing()) {}

  /// Adds the first `paths` paths of a batch.
  void add(const Penalties& penalties, int paths);
  void merge(const PenaltyTally& other);

  /// Adds this tally's tests to `check`. `reward_scale` is the size of a large reward.
  void test(const Graph& graph, double reward_scale, PenaltyCheck& check) const;

 private:
  struct Sums {
    Moments penalty;
    double largest = 0;  // Of the penalties, in absolute value.
    double level = 0;    // The absolute expectation on the first path of each batch, summed.
  };
  std::vector<Sums> landings_;
  double batches_ = 0;
};

}  // namespace pathwise
