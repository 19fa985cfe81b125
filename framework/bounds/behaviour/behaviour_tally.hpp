// Counts a policy's actions, the volumes that it trades, its deltas and its hedges.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "bounds/behaviour/behaviour.hpp"
#include "bounds/behaviour/instruments.hpp"
#include "bounds/paths/weighted_mean.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "state/space/policy_run.hpp"

namespace pathwise {

class BehaviourTally {
 public:
  /// `on_forwards`: its paths are today's forward prices, and so move one for one with them.
  BehaviourTally(const PathSource& source, const Instruments& instruments, bool on_forwards);

  static double memory_bytes(const Problem& problem, const Instruments& instruments);

  /// Adds one stage. Shares and volumes are bounded, so the ordinary paths alone give them.
  void add(const Curves& curves, std::span<const Decision> taken, const BatchWeights& weights);
  void merge(const BehaviourTally& other);

  /// All but the first decision, the cash flows and the profile.
  [[nodiscard]] Behaviour result(int paths) const;

 private:
  struct Trade {
    WeightedMean delta;
    double purchases = 0;
    double sales = 0;
    std::vector<double> slopes;  ///< By payoff, if those are linear. They are then taken once.
  };

  void look_for_jump(const Curves& curves);
  void add_trades(const Curves& curves, std::span<const Decision> taken,
                  const BatchWeights& weights);

  const Problem& problem_;
  const Instruments& instruments_;
  const PathSource& source_;
  bool has_deltas_;
  bool linear_;
  bool on_forwards_;
  Matrix actions_;  // Counts by name, then stage.
  std::vector<double> ends_;
  std::vector<Trade> trades_;  // By stage, then commodity.
  // By instrument. A path's deltas are summed first, since they are far from independent.
  std::vector<WeightedMean> hedges_;
  Matrix exposures_;                 // Of the batch at hand.
  std::optional<std::string> jump_;  // Where a payoff was first seen to jump, in words.
};

}  // namespace pathwise
