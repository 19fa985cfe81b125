// Nested simulation: estimates a value function's expectation, without bias, from fresh steps
// (inner samples) that branch off a path.
//
// The steps are antithetic pairs of Sobol points, with a random digital shift for each path and
// stage. So each point alone has the model's distribution, whatever the fit and the path.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "bounds/simulation/simulator.hpp"
#include "bounds/simulation/stepper.hpp"
#include "pathwise/method.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// Functions of the curves on which a hop ends.
struct LaterQuantities {
  int maturities = 1;  ///< That they read.
  std::function<int(const Hop& hop)> count;
  /// Writes a row for each.
  std::function<void(const Hop& hop, const Curves& curves, Rows<double> out)> write;
};

/// Use one object per thread.
class InnerMeans {
 public:
  InnerMeans(const Graph& graph, std::uint64_t seed, Stream stream);

  /// Writes the means of the quantities, for each hop that starts at the paths' current stage in
  /// turn. `count` is rounded up to whole pairs. Throws std::runtime_error if one is not finite.
  void estimate(Stepper& paths, int batch, const LaterQuantities& quantities, int count,
                Rows<double> out);
  /// The same for a value function: a row for each landing, in today's money.
  void estimate(Stepper& paths, int batch, const ValueFunction& values, int count,
                Rows<double> out);

 private:
  void draw_shifts(int batch, int stage, int rows);
  /// Sets `normals_` and `weights_` from one Sobol point.
  void set_shocks(int point, int steps);
  Rows<double> values_after(Stepper& paths, const Hop& hop, const LaterQuantities& quantities);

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
  Matrix zero_shock_values_;  // Each quantity after steps whose shocks are all zero.
};

}  // namespace pathwise
