// What a policy does: its actions, the volumes that it trades, and its deltas.
#pragma once

#include <span>
#include <vector>

#include "host/evaluation/evaluation.hpp"
#include "numerics/matrix.hpp"
#include "numerics/moments.hpp"

namespace pathwise {

class BehaviourTally {
 public:
  explicit BehaviourTally(const Problem& problem);

  /// Adds one stage. `taken` has the action of each path that counts, or a negative number.
  void add(const Curves& curves, std::span<const int> taken);
  void merge(const BehaviourTally& other);

  /// All but the first decision and the cash flows.
  [[nodiscard]] Behaviour result(int paths) const;

 private:
  struct Trade {
    Moments delta;
    double purchases = 0;
    double sales = 0;
  };

  void add_trades(const Curves& curves, std::span<const int> taken);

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
