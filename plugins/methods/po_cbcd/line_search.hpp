// Turns the move that an LP proposes into a step that lowers the objective on all paths.
#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "pathwise/toolkit/lp.hpp"
#include "planner.hpp"

namespace pathwise {

/// What the steps of one descent share.
struct BlockSearch {
  Planner& planner;
  const LpBackend& backend;
  LpSolver& solver;
  double spread;     ///< The problem's unit of money.
  double tolerance;  ///< A block is solved once the objective is known to be this near its minimum.
  int most_rounds;   ///< The most LP solves for one block.
};

struct Step {
  std::vector<double> move;  ///< The change in a block's coordinates.
  double gain = 0;           ///< The decrease in the sum of the path values.

  void keep_if_better(Step other) {
    if (other.gain > gain) {
      *this = std::move(other);
    }
  }
};

inline double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// Finds the best of some multiples of a move, which makes up for a box that was too small or too
/// large. `before` is the current sum of the path values.
Step line_search(const BlockSearch& search, const Block& block, std::vector<double> move,
                 double before);

/// Moves `point`, and the planner's penalties with it, unless the gain could be rounding. Says
/// whether it did.
bool take_step(const BlockSearch& search, const Block& block, const Step& step, double before,
               Point& point);

}  // namespace pathwise
