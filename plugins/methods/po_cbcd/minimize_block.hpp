// Step (i) of Algorithm 1: minimise the objective over one block, with the others held.
#pragma once

#include "line_search.hpp"

namespace pathwise {

/// Moves `point`, and the planner's penalties with it, if that lowers the objective. Gives the
/// status of the last LP.
LpStatus minimize_block(const BlockSearch& search, const Block& block, Point& point);

/// How many pieces enter a block's LP at a time.
inline int pieces_per_round(int block_size) { return 12 * block_size + 600; }

}  // namespace pathwise
