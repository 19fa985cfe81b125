// A random search for the ridge functions that explain a stage's values best.
#pragma once

#include <span>
#include <vector>

#include "features.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {

/// A batch of training paths at one stage.
struct TrainingBatch {
  Matrix prices;
  Matrix targets;  ///< A row per landing.
  std::vector<double> weights;
};

struct SearchTask {
  std::span<const TrainingBatch> batches;
  std::span<const Matrix> inputs;  ///< For the first batches, which are all that the search uses.
  int most = 0;                    ///< The most ridge functions to keep.
  int rounds = 0;
  int seed = 0;
};

/// Starts from `known`. Each round adds perturbed copies and new random functions, and keeps the
/// best by forward selection.
std::vector<InputRidge> search_ridges(const SearchTask& task, std::vector<InputRidge> known,
                                      MomentEstimator& estimator);

}  // namespace pathwise
