// The states at which values are fitted. Regress-later LSM may fit at any, with any weights, and
// the state is standard normal at every stage, but for its jumps. So one design serves all stages,
// and no path is stored.
#pragma once

#include <span>
#include <vector>

#include "jump_sample.hpp"
#include "pathwise/toolkit/ridges.hpp"

namespace pathwise {

/// States 2k and 2k + 1 mirror each other, but for their jumps. Most are typical ones. The others
/// reach far into the tails: a fit that is free there feeds its errors back inward, stage after
/// stage.
class Design {
 public:
  Design(const MarketState& state, int count);

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] bool is_typical(int index) const;

  /// Stages are taken from the last to the first.
  void move_to(int stage);
  [[nodiscard]] int stage() const { return stage_; }

  /// Where a hinge may bend: far enough inside the states for them to pin its weight down.
  [[nodiscard]] const Region& region() const { return region_; }

  /// Writes a batch: a row per variable, and how much each state counts.
  void write(int batch, Rows<double> states, std::span<double> weights) const;

 private:
  /// Spread states are typical ones, scaled up. Two kinds go out along a line, and one has jumped.
  enum Kind { kTypical, kSpread, kAnyWay, kAlongAPrice, kJumped };

  [[nodiscard]] Kind kind_of(int pair) const;
  /// How far out the states go, in standard deviations.
  [[nodiscard]] double reach() const;
  /// Of a spot price's level, to what does not jump.
  [[nodiscard]] Vector exposure(int commodity) const;
  void shape_by_jumps();
  void send_outward(int pair, std::span<double> point) const;
  void add_jumps(int batch, Rows<double> states, std::span<double> weights) const;
  void discount_high_prices(Rows<const double> states, std::span<double> weights) const;

  const MarketState& state_;
  int count_;
  Matrix normals_;    // By pair of states.
  Vector distances_;  // Likewise, as shares of the reach.
  std::vector<JumpSample> jumps_;
  int stage_ = 0;
  double deviation_ = 0;  // The largest of a log spot price, without its jumps.
  Matrix jump_directions_;
  Region region_;
};

}  // namespace pathwise
