// The decayed sum of one factor's past jumps, sampled for each state of a design.
#pragma once

#include <utility>

#include "pathwise/toolkit/ridges.hpp"

namespace pathwise {

class JumpSample {
 public:
  /// Draws `count` sums for the last stage.
  JumpSample(const MarketState& state, int source, int count);

  /// Moves to the same or an earlier stage. A jump of 1 moves a log spot price by at most `tilt`.
  void move_to(int stage, double tilt);

  /// A draw from the sum's distribution at the current stage.
  [[nodiscard]] double draw(int index) const { return sums_[index]; }
  [[nodiscard]] double median() const { return median_; }
  [[nodiscard]] double variance() const { return variance_; }

  /// The most that a design should add to a draw, downward and upward.
  [[nodiscard]] std::pair<double, double> reach() const { return reach_; }
  /// Approximates the probability that jumps add `extra` or more.
  [[nodiscard]] double chance(double extra) const;

 private:
  void add_step(int age, double sign);
  /// The probability that one step's jumps lie at least `extra` from their likeliest part.
  [[nodiscard]] double step_chance(double extra) const;

  const MarketState& state_;
  const std::vector<NormalPart>& law_;
  double decay_;
  int source_;
  int summed_steps_ = 0;
  Vector sums_;
  double likeliest_mean_ = 0;
  std::pair<double, double> step_reach_;
  std::pair<double, double> reach_;
  double median_ = 0;
  double variance_ = 0;
  double effective_steps_ = 0;  // The sum of the decay factors of all past steps.
};

}  // namespace pathwise
