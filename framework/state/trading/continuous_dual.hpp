// The dual bound of a continuous inventory. It must hold for every plan, including those that end
// between nodes, where plain interpolation could fall below the true value.
//
// Going backward, it keeps a piecewise linear function that lies above the path's value. Each step
// adds a little to the excess, so it uses several times as many nodes as the penalties have.
#pragma once

#include <span>
#include <vector>

#include "state/inventory/inventory_nodes.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {

class ContinuousDual final : public DualSolver {
 public:
  /// The inventory must be continuous. Both arguments must outlive this object.
  ContinuousDual(const Graph& graph, const InventoryNodes& inventory);

  /// The memory that the object holds, and what each thread that uses it adds.
  static double memory_bytes(const InventoryNodes& inventory);
  static double thread_bytes(const InventoryNodes& inventory);

  void solve(PathwiseDp& program, Rows<const double> penalties,
             std::span<double> out) const override;

 private:
  struct Stage {
    TradeStage trades;  // It has windows from its origins, and then from its kinks.
    /// The points between origins where the value can have a concave kink: those from which a full
    /// trade, or no trade, ends on a target. They are in rising order.
    std::vector<GridPoint> kinks;
    // Where each target lies among the coarser nodes of the graph.
    std::vector<GridPoint> landings;
  };

  const Graph& graph_;
  std::vector<Nodes> nodes_;
  std::vector<Stage> stages_;
};

}  // namespace pathwise
