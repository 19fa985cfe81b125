// Step (i) of Algorithm 1: minimise the objective over one block, with the others held.
#pragma once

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

/// Moves `point`, and the planner's penalties with it, if that lowers the objective. Gives the
/// status of the last LP.
LpStatus minimize_block(const BlockSearch& search, const Block& block, Point& point);

/// How many pieces enter a block's LP at a time.
inline int piece_budget(int block_size) { return 12 * block_size + 600; }

}  // namespace pathwise
