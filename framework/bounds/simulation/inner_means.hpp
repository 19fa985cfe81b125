// Nested simulation: estimates a value function's expectation, without bias, from fresh steps
// (inner samples) that branch off a path.
//
// The steps are antithetic pairs of Sobol points, with a random digital shift for each path and
// stage. So each point alone has the model's distribution, whatever the fit and the path.
#pragma once

#include <cstdint>
#include <vector>

#include "bounds/simulation/simulator.hpp"
#include "bounds/simulation/stepper.hpp"
#include "pathwise/method.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// Use one object per thread.
class InnerMeans {
 public:
  InnerMeans(const Graph& graph, std::uint64_t seed, Stream stream);

  /// Writes a row for each landing that starts at the paths' current stage, in today's money.
  /// `count` is rounded up to whole pairs. Throws std::runtime_error if a value is not finite.
  void estimate(Stepper& paths, int batch, const ValueFunction& values, int count,
                Rows<double> out);

 private:
  void draw_shifts(int batch, int stage, int rows);
  /// Sets `normals_` and `weights_` from one Sobol point.
  void set_shocks(int point, int steps);
  Rows<double> values_after(Stepper& paths, const Hop& hop, const ValueFunction& values);

  const Graph& graph_;
  std::uint64_t seed_;
  Stream stream_;
  int shocks_;
  std::vector<double> widenings_;  // The factor by which each shock is scaled up.
  BasicMatrix<std::uint64_t> points_;
  BasicMatrix<std::uint64_t> shifts_;  // A row for each shock of each step, and a column per path.
  Matrix normals_;
  Matrix weights_;  // For each step, the importance weight of all steps up to it.
  Matrix values_;
  Matrix zero_shock_values_;  // Each landing's value after steps whose shocks are all zero.
};

}  // namespace pathwise
