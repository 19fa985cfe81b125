// The inventories at which values are fitted and penalties charged. Between two nodes, both are
// interpolated linearly.
#pragma once

#include <span>
#include <vector>

#include "pathwise/toolkit/graph.hpp"
#include "state/inventory/viability.hpp"

namespace pathwise {

/// One stage's, after its trade. They are the next stage's modes.
struct Nodes {
  std::vector<double> inventories;  ///< Rising.
  /// By node: all inventories up to the next are viable. Else none is.
  std::vector<bool> joined;
  /// Some bends of the value were left out, here or at a later stage.
  bool is_thinned = false;

  /// The viable inventories.
  [[nodiscard]] Intervals runs() const;
};

/// How many nodes a stage should have at most, given how far one trade goes.
int usual_node_count(std::span<const InventoryTerms> terms, std::span<const Intervals> viable);

/// On a grid, every viable inventory is a node. Else a stage has about `wanted` at most.
std::vector<Nodes> choose_nodes(std::span<const InventoryTerms> terms,
                                std::span<const Intervals> viable, const Resolution& resolution,
                                int wanted, const StopCheck& check_stop = {});

/// As choose_nodes(), with all of `coarse` among them.
std::vector<Nodes> refine_nodes(std::span<const InventoryTerms> terms,
                                std::span<const Nodes> coarse, const Resolution& resolution,
                                int wanted);

}  // namespace pathwise
