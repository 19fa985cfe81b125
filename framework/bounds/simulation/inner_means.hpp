// Estimates, with no bias, the expectation of a value function from fresh steps off a path.
//
// The steps are Sobol points and their mirror images. Their bits are flipped at random for each
// path and stage, so each point alone has the model's law, whatever the fit and the path.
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

  /// Writes a row for each landing that starts where the paths stand, in today's money. `count` is
  /// rounded up to whole pairs. Throws std::runtime_error if a value is not finite.
  void estimate(Stepper& paths, int batch, const ValueFunction& values, int count,
                Rows<double> out);

 private:
  void draw_shifts(int batch, int stage, int rows);
  /// Sets `normals_` and `weights_`.
  void place(int point, int steps);
  Rows<double> values_after(Stepper& paths, const Hop& hop, const ValueFunction& values);

  const Graph& graph_;
  std::uint64_t seed_;
  Stream stream_;
  int shocks_;
  std::vector<double> widenings_;  // By shock.
  BasicMatrix<std::uint64_t> points_;
  BasicMatrix<std::uint64_t> shifts_;  // By shock of all the steps, then path.
  Matrix normals_;
  Matrix weights_;  // By step: of all the steps up to it.
  Matrix values_;
  Matrix calm_;  // By landing: the value after steps with no shock.
};

}  // namespace pathwise
