// What a policy does: its actions, the volumes that it trades, and its deltas.
#pragma once

#include <span>
#include <vector>

#include "host/evaluation/evaluation.hpp"
#include "host/evaluation/weighted_mean.hpp"
#include "numerics/matrix.hpp"

namespace pathwise {

class BehaviourTally {
 public:
  explicit BehaviourTally(const Problem& problem);

  static double memory_bytes(const Problem& problem);

  /// Adds one stage. `taken` has the action of each path, or a negative number. Shares and
  /// volumes are bounded, so the ordinary paths alone give them.
  void add(const Curves& curves, std::span<const int> taken, const BatchWeights& weights);
  void merge(const BehaviourTally& other);

  /// All but the first decision and the cash flows.
  [[nodiscard]] Behaviour result(int paths) const;

 private:
  struct Trade {
    WeightedMean delta;
    double purchases = 0;
    double sales = 0;
  };

  void add_trades(const Curves& curves, std::span<const int> taken, const BatchWeights& weights);

  const Problem& problem_;
  const SpotSensitivity* sensitivity_;
  bool lognormal_;
  Matrix actions_;  // Counts by name, then stage.
  std::vector<double> ends_;
  std::vector<Trade> trades_;  // By stage, then commodity.
};

/// Bins that cover all but the far tails of a sample.
Histogram make_histogram(std::vector<double> sample);

}  // namespace pathwise
