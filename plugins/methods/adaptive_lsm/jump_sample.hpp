// What one factor's jumps have added to each of a design's states.
#pragma once

#include <utility>

#include "pathwise/toolkit/ridges.hpp"

namespace pathwise {

class JumpSample {
 public:
  /// It starts at the last stage.
  JumpSample(const MarketState& state, int source, int count);

  /// To the same stage or an earlier one. `tilt` is the most that a unit moves a log spot price.
  void move_to(int stage, double tilt);

  /// A draw from their law at the stage.
  [[nodiscard]] double usual(int index) const { return sums_[index]; }
  [[nodiscard]] double median() const { return median_; }
  [[nodiscard]] double variance() const { return variance_; }

  /// The furthest that a design should add to a usual draw, down and up.
  [[nodiscard]] std::pair<double, double> reach() const { return reach_; }
  /// About the chance that so much or more has been added.
  [[nodiscard]] double chance(double extra) const;

 private:
  void add_step(int age, double sign);
  /// That a step's jumps lie so far from its likeliest part, or further.
  [[nodiscard]] double step_chance(double extra) const;

  const MarketState& state_;
  const std::vector<NormalPart>& law_;
  double decay_;
  int source_;
  int ages_ = 0;  // The steps in `sums_`.
  Vector sums_;
  double likeliest_ = 0;
  std::pair<double, double> step_reach_;
  std::pair<double, double> reach_;
  double median_ = 0;
  double variance_ = 0;
  double memory_ = 0;  // How many steps' jumps are felt.
};

}  // namespace pathwise
