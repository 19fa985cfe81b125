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
  /// `on_forwards` says that the paths are today's forward prices, so every spot sensitivity is 1.
  BehaviourTally(const PathSource& source, const Instruments& instruments, bool on_forwards);

  static double memory_bytes(const Problem& problem, const Instruments& instruments);

  /// Adds one stage. Shares and volumes are bounded, so they need no tail paths and ignore them.
  void add(const Curves& curves, std::span<const Decision> taken, const BatchWeights& weights);
  void merge(const BehaviourTally& other);

  /// Fills in all of Behaviour except the first decision, the cash flows and the profile.
  [[nodiscard]] Behaviour result(int paths) const;

 private:
  struct Trade {
    WeightedMean delta;
    double purchases = 0;
    double sales = 0;
    /// Each payoff's slope in the spot price, cached if payoffs are linear.
    std::vector<double> slopes;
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
  Matrix actions_;  // The number of paths, by action name and stage.
  std::vector<double> ends_;
  std::vector<Trade> trades_;  // By stage, then commodity.
  // The hedge in each instrument. A path's deltas are summed over the stages before they are
  // averaged, since they are strongly correlated and their standard errors would not add.
  std::vector<WeightedMean> hedges_;
  Matrix exposures_;                 // Each instrument's sum so far on the current batch.
  std::optional<std::string> jump_;  // Describes where a payoff was first seen to jump.
};

}  // namespace pathwise
