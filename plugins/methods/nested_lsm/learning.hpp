// Finds the bends that explain a stage's values best.
#pragma once

#include <span>
#include <vector>

#include "features.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {

/// A batch of training paths at one stage.
struct Observed {
  Matrix prices;
  Matrix targets;  ///< A row per landing.
  std::vector<double> weights;
};

struct Lesson {
  std::span<const Observed> batches;
  std::span<const Matrix> inputs;  ///< Of the first batches, on which bends are chosen.
  int most = 0;                    ///< Bends to keep.
  int rounds = 0;
  int seed = 0;
};

/// In each round it offers new bends and moved ones beside those that it has, at first `known`, and
/// keeps the best.
std::vector<Bend> learn_bends(const Lesson& lesson, std::vector<Bend> known,
                              MomentEstimator& estimator);

}  // namespace pathwise
