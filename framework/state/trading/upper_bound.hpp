// The dual bound of an inventory: a value that no plan on a path can beat, on a node or not.
//
// Going backward, it keeps a piecewise linear function that lies above the path's value. Each step
// adds a little to the excess, so this works on several times as many nodes as the penalties have.
#pragma once

#include <span>
#include <vector>

#include "state/inventory/inventory_nodes.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {

class UpperBound final : public DualSolver {
 public:
  /// The inventory is continuous. Both must outlive this.
  UpperBound(const Graph& graph, const InventoryNodes& inventory);

  /// What it holds, and what each thread that uses it adds.
  static double memory_bytes(const InventoryNodes& inventory);
  static double thread_bytes(const InventoryNodes& inventory);

  void solve(PathwiseDp& program, Rows<const double> penalties,
             std::span<double> out) const override;

 private:
  struct Stage {
    TradeStage trades;  // From its origins, and then from its bends.
    /// The places between origins from which a full trade, or none, ends on a target. They rise.
    std::vector<GridPoint> bends;
    std::vector<GridPoint> landings;  // By target: where it lies among the graph's.
  };

  const Graph& graph_;
  std::vector<Nodes> nodes_;
  std::vector<Stage> stages_;
};

}  // namespace pathwise
