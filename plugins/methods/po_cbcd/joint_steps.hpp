// Subspace minimisation: an LP moves all nodes at once, along the gradient and the last few steps.
// This follows valleys that run across the stages, where one block at a time makes little headway.
#pragma once

#include <deque>
#include <vector>

#include "line_search.hpp"
#include "pieces.hpp"

namespace pathwise {

class JointSteps {
 public:
  /// `search` must outlive it, and its problem must have coordinates.
  explicit JointSteps(const BlockSearch& search);

  /// The memory that it holds beside the planner's, and that each thread adds.
  static double memory_bytes(const Graph& graph, double coordinates, int paths);
  static double thread_bytes(const Graph& graph);

  /// Moves `point` if that lowers the objective, and gives the LP's status.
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
  Block all_nodes_;
  std::vector<Group> groups_;
  std::vector<int> group_of_;  // By landing of `all_nodes_`.
  std::deque<Point> steps_;    // The latest first.
  int next_batch_ = 0;
  double box_;
};

}  // namespace pathwise
