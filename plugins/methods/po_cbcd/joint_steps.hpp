// Moves all nodes at once, by an LP over a few directions for each: the steepest, and the last
// steps. One block at a time cannot follow a valley that runs across the stages.
#pragma once

#include <deque>
#include <vector>

#include "pieces.hpp"
#include "steps.hpp"

namespace pathwise {

class JointSteps {
 public:
  /// `search` must outlive it, and its problem must have coordinates.
  explicit JointSteps(const BlockSearch& search);

  /// What it holds beside the planner, and what each thread adds.
  static double memory_bytes(const Graph& graph, double coordinates, int paths);
  static double thread_bytes(const Graph& graph);

  /// As minimize_block().
  LpStatus step(Point& point);

 private:
  /// Consecutive coordinates, which move together along each direction.
  struct Group {
    int offset = 0;
    int size = 0;

    [[nodiscard]] auto of(auto& point) const { return std::span(point).subspan(offset, size); }
  };

  /// The pieces of some paths, and the share of all paths that those are.
  struct Sample {
    std::vector<LinearPiece> pieces;
    std::vector<LpColumn> columns;
    double share = 0;
  };

  [[nodiscard]] std::vector<Point> directions(const Point& slope) const;
  [[nodiscard]] Sample sample_of(int batch, std::span<const Planner::Change> changes) const;
  Sample next_sample(std::span<const Point> directions);

  const BlockSearch& search_;
  Block whole_;
  std::vector<Group> groups_;
  std::vector<int> group_of_;  // By landing of the whole.
  std::deque<Point> steps_;    // The latest first.
  int next_batch_ = 0;
  double box_;
};

}  // namespace pathwise
