// How many functions, candidates and states a stage gets.
#pragma once

#include "pathwise/effort.hpp"
#include "pathwise/toolkit/ridges.hpp"

namespace pathwise {

struct Budget {
  /// For a stage whose state has that dimension.
  Budget(const MarketState& state, int dimension, double effort, int training_paths);

  int functions = 0;  ///< The most to keep.
  /// Candidates of each kind.
  int boundaries = 0;
  int bends = 0;
  int rungs = 0;
  int selection_paths = 0;
  int passes = 0;  ///< Of refinement, if there is any.
  int refinement_paths = 0;
};

/// The efforts that `simulation.accuracy` may choose, each with as many states as it can use.
Effort levels_of_effort(const MarketState& state);

}  // namespace pathwise
