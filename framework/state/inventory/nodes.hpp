// Chooses the nodes: the inventories at which values are fitted and penalties charged. Between two
// nodes, both are interpolated linearly.
#pragma once

#include <span>
#include <vector>

#include "pathwise/toolkit/graph.hpp"
#include "state/inventory/viability.hpp"

namespace pathwise {

/// The nodes after one stage's trade. They are the next stage's modes.
struct Nodes {
  std::vector<double> inventories;  ///< In rising order.
  /// For each node, whether the inventories between it and the next are viable. Either all of them
  /// are, or none.
  std::vector<bool> joined;
  /// Whether some kinks of the value got no node, here or at a later stage. Interpolation is then
  /// inexact.
  bool is_thinned = false;

  /// The viable inventories, as disjoint intervals.
  [[nodiscard]] Intervals viable_intervals() const;
};

/// The default limit on nodes per stage. It is higher if crossing the range takes many trades.
int usual_node_count(std::span<const InventoryTerms> terms, std::span<const Intervals> viable);

/// Returns the nodes of each stage. On a grid, every viable inventory is a node. Otherwise a stage
/// has at most about `wanted`.
std::vector<Nodes> choose_nodes(std::span<const InventoryTerms> terms,
                                std::span<const Intervals> viable, const Resolution& resolution,
                                int wanted, const StopCheck& check_stop = {});

/// As choose_nodes(), but the result includes all the nodes of `coarse`.
std::vector<Nodes> refine_nodes(std::span<const InventoryTerms> terms,
                                std::span<const Nodes> coarse, const Resolution& resolution,
                                int wanted);

}  // namespace pathwise
