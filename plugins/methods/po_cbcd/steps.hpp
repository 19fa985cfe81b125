// From the move that an LP proposes to a step that lowers the objective on all paths.
#pragma once

#include <numeric>
#include <utility>
#include <vector>

#include "pathwise/toolkit/lp.hpp"
#include "planner.hpp"

namespace pathwise {

struct BlockSearch {
  Planner& planner;
  const LpBackend& backend;
  LpSolver& solver;
  double spread;     ///< The problem's unit of money.
  double tolerance;  ///< Stop when the objective is known to be this near the block's minimum,
  int most_rounds;   ///< or after this many LP solves.
};

struct Step {
  std::vector<double> move;  ///< Of a block's coordinates.
  double gain = 0;           ///< In the sum of the path values.

  void consider(Step other) {
    if (other.gain > gain) {
      *this = std::move(other);
    }
  }
};

inline double total(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

/// The best multiple of a move, which makes up for a box that was too small or too large. `before`
/// is the sum of the path values.
Step stretched(const BlockSearch& search, const Block& block, std::vector<double> move,
               double before);

/// Moves `point`, and the planner's penalties with it, unless the gain could be rounding. Says
/// whether it did.
bool take(const BlockSearch& search, const Block& block, const Step& step, double before,
          Point& point);

}  // namespace pathwise
