// Candidate functions that are learned from a stage's own values and decisions.
#pragma once

#include <functional>
#include <vector>

#include "pathwise/toolkit/ridges.hpp"
#include "stage_sample.hpp"

namespace pathwise {

class KinkFinder {
 public:
  KinkFinder(const StageValues& values, const StageSample& sample);

  /// Hinges on planes that touch the boundaries between two best actions, at up to `count` points.
  [[nodiscard]] std::vector<Ridge> boundaries(int count) const;

  /// Hinges that turn the value's gradient at one point into that at another. They catch bends
  /// that no decision marks, such as those of a payoff.
  [[nodiscard]] std::vector<Ridge> bends(int count) const;

  /// Evenly spaced hinges along the direction in which the value changes most. With one factor
  /// they are a spline. Where only jumps go, they lie ever further apart.
  [[nodiscard]] std::vector<Ridge> ladder(int rungs) const;

 private:
  /// A plane that touches a function: intercept + gradient.y
  struct Tangent {
    Vector gradient;
    double intercept = 0;
  };
  using Function = std::function<double(const PathwiseDp& program, int lane, int point)>;

  [[nodiscard]] std::vector<Tangent> tangents(const std::vector<Vector>& points,
                                              const Function& function) const;
  [[nodiscard]] Vector price_scale(const Vector& normal) const;

  const StageValues& values_;
  const StageSample& sample_;
  Matrix levels_;  // By commodity: the exposure of its mean log price.
  Matrix legs_;    // From a normal to its parts along those.
};

}  // namespace pathwise
