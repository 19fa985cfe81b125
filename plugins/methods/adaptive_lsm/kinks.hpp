// Finds candidate ridge functions from a stage's own values and decisions.
#pragma once

#include <functional>
#include <vector>

#include "pathwise/toolkit/ridges.hpp"
#include "stage_sample.hpp"

namespace pathwise {

class KinkFinder {
 public:
  KinkFinder(const StageValues& values, const StageSample& sample);

  /// Puts kinks tangent to the boundaries between two best actions, at up to `count` points.
  [[nodiscard]] std::vector<Ridge> boundaries(int count) const;

  /// Puts a kink where the value's tangent planes at two points meet, for up to `count` pairs. This
  /// finds kinks that no decision marks, such as those of a payoff.
  [[nodiscard]] std::vector<Ridge> gradient_changes(int count) const;

  /// Spaces kinks evenly along the direction in which the value changes most, like the knots of a
  /// spline. Further out, where only jumps lead, the spacing grows.
  [[nodiscard]] std::vector<Ridge> on_grid(int grid_kinks) const;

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
  Matrix levels_;   // By commodity: the exposure of its mean log price.
  Matrix to_legs_;  // Maps a normal to its coefficients on the rows of `levels_`.
};

}  // namespace pathwise
