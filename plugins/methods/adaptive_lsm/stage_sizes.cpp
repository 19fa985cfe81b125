#include "stage_sizes.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "pathwise/inventory.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {
namespace {

constexpr int kPathsPerFunction = 50;
constexpr int kFewestPathsPerFunction = 10;
constexpr double kLongHorizon = 1000;

}  // namespace

StageSizes::StageSizes(const MarketState& state, int dimension, double effort, int training_paths) {
  const Problem& problem = state.problem();
  // On a continuous inventory, interpolation between nodes limits the accuracy before the basis
  // does.
  const bool interpolates = has_continuous_inventory(*problem.asset);
  // With one variable the grid of kinks is a spline already, so refinement adds nothing.
  const bool refines = dimension > 1 && state.jump_sources() == 0 && !interpolates;
  const int share = interpolates || refines ? 2 : 1;
  // A stage's time grows with the square of its functions, so a long horizon gets fewer.
  const double thinning = std::min(std::sqrt(kLongHorizon / problem.simulation.stages), 1.0);
  const double wanted = effort * std::max(thinning * std::min(60 * dimension, 250) / share, 60.0);
  functions = std::min(static_cast<int>(wanted), training_paths / kFewestPathsPerFunction);

  boundaries = 1 + functions * (refines ? 2 : 1) / 5;
  // With one variable the grid finds every kink. With many, a random pair of points rarely does.
  gradient_changes = dimension <= 1 ? 0 : dimension <= 10 ? functions * 7 / 5 : functions / 2;
  gradient_changes /= refines ? 2 : 1;
  grid_kinks = static_cast<int>(16 * std::sqrt(effort));
  passes = refines ? grid_kinks : 0;
  // A ridge function has two parameters for each variable.
  const int per_hinge = std::clamp(12 * (dimension + 1), 40, 2 * kPathsPerFunction);
  refinement_paths = std::min(training_paths, std::max(per_hinge * functions, 2048));
  selection_paths =
      std::min(training_paths, refines ? std::max(2 * kFewestPathsPerFunction * functions, 2048)
                                       : std::max(kPathsPerFunction * functions, 4096));
}

Effort levels_of_effort(const MarketState& state) {
  constexpr std::array kEfforts = {0.25, 0.33, 0.45, 0.6, 0.8, 1.0, 1.3,
                                   1.7,  2.2,  2.8,  3.6, 4.6, 6.0};
  constexpr int kStep = 256;
  Effort effort{.option = "effort"};
  for (const double value : kEfforts) {
    const StageSizes sizes(state, state.largest_dimension(), value,
                           std::numeric_limits<int>::max());
    const int per_function = sizes.passes > 0 ? kPathsPerFunction : 2 * kFewestPathsPerFunction;
    const int paths = std::max(per_function * sizes.functions / kStep, 1) * kStep;
    effort.usual = value == 1 ? count_of(effort.levels) : effort.usual;
    effort.levels.push_back({value, paths, paths * (4.0 + 0.8 * sizes.passes)});
  }
  return effort;
}

}  // namespace pathwise
