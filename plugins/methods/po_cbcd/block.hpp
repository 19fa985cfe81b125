// A set of nodes whose weights are optimised together.
#pragma once

#include <vector>

#include "pathwise/toolkit/po.hpp"

namespace pathwise {

struct Block {
  std::vector<int> nodes;     ///< In order, so their coordinates are consecutive.
  std::vector<int> landings;  ///< The landings at those nodes, in order.
  int offset = 0;             ///< The index of its first coordinate.
  int size = 0;               ///< Its number of coordinates.
  int last_stage = 0;
  int depth = 0;  ///< The most of its landings that one plan can make.
};

/// Stages 0 to `block_stages` - 1 form a block, and so on. With 0, each node is a block.
std::vector<Block> partition(const PathwiseProblem& problem, int block_stages);

}  // namespace pathwise
