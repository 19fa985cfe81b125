// Finds each training path's best plan while one block's penalties vary. The other penalties are
// kept, so a pass costs little more than the dynamic program.
#pragma once

#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "block.hpp"

namespace pathwise {

/// One plan per path. A block needs only a plan's value, and which of its landings the plan makes.
struct Plans {
  static constexpr int kNone = -1;

  /// By path: indices into Block::landings in order, then kNone.
  BasicMatrix<int> landings;
  std::vector<double> values;          ///< With the current penalties.
  std::vector<double> changed_values;  ///< With the changed ones, under which the plan is best.

  [[nodiscard]] bool makes(int path, int landing) const {
    return std::ranges::find(landings[path], landing) != landings[path].end();
  }
};

class Planner {
 public:
  /// Writes a row per landing of the block: what is added to its penalty on a batch.
  using Change = std::function<void(int batch, Rows<double> out)>;

  Planner(PathwiseProblem& problem, const Point& point);

  [[nodiscard]] const PathwiseProblem& problem() const { return problem_; }

  /// The change from adding `step` to the block's coordinates. It refers to `block`.
  [[nodiscard]] Change change_of(const Block& block, std::span<const double> step) const;

  /// Solves every path with the change added to its penalties. `change` may be empty.
  Plans best_plans(const Block& block, const Change& change);

  /// The sum of the path values under each multiple of a change.
  std::vector<double> totals_along(const Block& block, const Change& change,
                                   std::span<const double> multiples);

  /// The derivative of the sum of the plans' values in the block's coordinates.
  [[nodiscard]] std::vector<double> slope(const Block& block, const Plans& plans) const;

  /// A plan that follows the best one, except that it takes the second-best action at one node.
  struct Detour {
    int lane = 0;
    double gap = 0;  ///< The value lost by doing so.
    /// Indices into Block::landings, with 1 for each that it avoids and -1 for each that it adds.
    std::vector<std::pair<int, double>> landings;
  };
  /// Gives the `most` detours that lose least on each path of a batch. Safe from many threads.
  std::vector<Detour> detours(const Block& block, int batch, int most);

  void apply(const Block& block, const Change& change);

 private:
  /// Sets the batch's payoffs, and gives the change on it.
  Rows<const double> prepare(const Block& block, const Change& change, int batch,
                             PathwiseDp& program) const;
  std::span<const double> solve(const Block& block, Rows<const double> change, double multiple,
                                int batch, PathwiseDp& program) const;
  void trace(const Block& block, const PathwiseDp& program, std::span<const double> values,
             Rows<const double> change, int batch, Plans& plans) const;

  PathwiseProblem& problem_;
  const Graph& graph_;
  Shards shards_;
  std::vector<Matrix> penalties_;  // By batch.
  Pool<PathwiseDp> programs_;
};

}  // namespace pathwise
