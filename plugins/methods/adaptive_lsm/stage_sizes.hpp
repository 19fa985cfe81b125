// How many functions, candidates and states a stage gets.
#pragma once

#include "pathwise/effort.hpp"
#include "pathwise/toolkit/ridges.hpp"

namespace pathwise {

struct StageSizes {
  /// `dimension` is that of the stage's state.
  StageSizes(const MarketState& state, int dimension, double effort, int training_paths);

  int functions = 0;  ///< The most to keep.
  /// How many candidates to ask of each of KinkFinder's three methods.
  int boundaries = 0;
  int gradient_changes = 0;
  int grid_kinks = 0;
  int selection_paths = 0;
  int passes = 0;  ///< The passes of refine(), or 0 for none.
  int refinement_paths = 0;
};

/// The efforts that `simulation.accuracy` may choose, each with as many states as it can use.
Effort levels_of_effort(const MarketState& state);

}  // namespace pathwise
