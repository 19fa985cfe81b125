// The states at which values are fitted. Regress-later LSM may fit at any, with any weights, and
// the state is standard normal at every stage. So one design serves all stages, and no path is
// stored.
#pragma once

#include <span>
#include <vector>

#include "numerics/ridge/market_state.hpp"

namespace pathwise {

/// States 2k and 2k + 1 mirror each other. Most are typical ones. The others reach far into the
/// tails: a fit that is free there feeds its errors back inward, stage after stage.
class Design {
 public:
  Design(const MarketState& state, int count);

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] static bool is_typical(int index);

  /// How far out the states of a stage go, in standard deviations.
  [[nodiscard]] double reach(int stage) const;

  /// Writes a batch: a row per variable, and how much each state counts.
  void write(int stage, int batch, Rows<double> states, std::span<double> weights) const;

 private:
  void send_outward(int stage, int pair, std::span<double> point) const;

  const MarketState& state_;
  int count_;
  Matrix normals_;     // By pair of states.
  Vector distances_;   // Likewise, as shares of the reach.
  Vector deviations_;  // By stage: the largest of a log spot price.
};

}  // namespace pathwise
