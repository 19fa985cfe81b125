// A path's value is the maximum over its plans, each linear in a block's coordinates.
#pragma once

#include <span>
#include <vector>

#include "pathwise/lp.hpp"
#include "planner.hpp"

namespace pathwise {

/// Another plan for a path. After a step d it beats the current one by slope.d - gap.
struct LinearPiece {
  int path = 0;
  std::vector<int> landings;  ///< As in Plans.
  double gap = 0;
  double priority = 0;  ///< Pieces of higher priority enter the LP first.
};

/// Makes a sparse column of the slopes, without a cost or bounds.
LpColumn column_of(std::span<const double> slopes);

/// Gives each piece's slopes as such a column.
std::vector<LpColumn> slope_columns(const PathwiseProblem& problem, const Block& block,
                                    const Plans& current, std::span<const LinearPiece> pieces);

}  // namespace pathwise
