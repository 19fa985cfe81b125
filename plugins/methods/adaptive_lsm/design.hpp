// The experimental design: the states at which values are regressed. Regress-later LSM may use any
// states and weights, and apart from jumps the state is standard normal at every stage. So one
// design serves all stages, and no path is stored.
#pragma once

#include <span>
#include <vector>

#include "jump_sample.hpp"
#include "pathwise/toolkit/ridges.hpp"

namespace pathwise {

/// States 2k and 2k + 1 are antithetic, apart from their jumps. Most are typical draws. The others
/// lie far in the tails, where an unconstrained regression would make errors that spread inward
/// stage after stage.
class Design {
 public:
  Design(const MarketState& state, int count);

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] bool is_typical(int index) const;

  /// Stages are taken from the last to the first.
  void move_to(int stage);
  [[nodiscard]] int stage() const { return stage_; }

  /// Where a kink may lie: far enough inside the design for the states to determine its weight.
  [[nodiscard]] const Region& region() const { return region_; }

  /// Writes a batch: a row per variable, and how much each state counts.
  void write(int batch, Rows<double> states, std::span<double> weights) const;

 private:
  /// A widened state is a typical one scaled up. A ray state lies at a uniform distance along a
  /// random direction, or along that of a spot price. A jumped state has an extra jump.
  enum Kind { kTypical, kWidened, kRandomRay, kPriceRay, kJumped };

  [[nodiscard]] Kind kind_of(int pair) const;
  /// How far out the states go, in standard deviations.
  [[nodiscard]] double reach() const;
  /// The exposure of a spot price's level to the diffusion.
  [[nodiscard]] Vector exposure(int commodity) const;
  void shape_region_by_jumps();
  void place_on_ray(int pair, std::span<double> point) const;
  void add_jumps(int batch, Rows<double> states, std::span<double> weights) const;
  void downweight_high_prices(Rows<const double> states, std::span<double> weights) const;

  const MarketState& state_;
  int count_;
  Matrix normals_;    // By pair of states.
  Vector distances_;  // By pair: the distance along its ray, as a share of reach().
  std::vector<JumpSample> jumps_;
  int stage_ = 0;
  double deviation_ = 0;  // The largest standard deviation of a log spot price, without jumps.
  Matrix jump_directions_;
  Region region_;
};

}  // namespace pathwise
