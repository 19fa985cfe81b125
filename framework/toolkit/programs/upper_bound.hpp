// The dual bound of an inventory: a value that no plan on a path can beat, on a node or not.
//
// Going backward, it keeps a piecewise linear function that lies above the path's value. Each step
// adds a little to the excess, so this works on several times as many nodes as the penalties have.
#pragma once

#include <span>
#include <vector>

#include "pathwise/toolkit/graph.hpp"
#include "toolkit/graph/trades.hpp"

namespace pathwise {

/// Safe from many threads.
class UpperBound {
 public:
  /// The graph has a continuous inventory, and must outlive this.
  explicit UpperBound(const Graph& graph);

  static double memory_bytes(const Graph& graph, int threads);

  /// Writes a number per path of a batch. The arguments are as PathwiseDp has them.
  void solve(Rows<const double> payoffs, Rows<const double> penalties, std::span<double> out) const;

 private:
  struct Stage {
    TradeStage trades;  // From its origins, and then from its bends.
    /// The places between origins from which a full trade, or none, ends on a target. They rise.
    std::vector<Place> bends;
    std::vector<Place> landings;  // By target: where it lies among the graph's.
  };

  const Graph& graph_;
  std::vector<Nodes> nodes_;
  std::vector<Stage> stages_;
};

}  // namespace pathwise
