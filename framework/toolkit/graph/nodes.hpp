// The inventories at which values are fitted and penalties charged. Between two nodes, both are
// interpolated linearly.
//
// Nodes, Resolution and the two capabilities pass from the host to the toolkit inside a plugin,
// which may be of another release. So their layout is fixed.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "toolkit/graph/viability.hpp"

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

/// Capability of a Problem's asset, which the host adds to an Inventory. The problem's modes are
/// then these nodes, and its actions only show what a unit earns.
class InventoryNodes {
 public:
  static constexpr std::string_view kName = "pathwise.inventory_nodes";

  [[nodiscard]] virtual const InventoryTerms& terms(int stage) const = 0;
  [[nodiscard]] virtual const Nodes& nodes(int stage) const = 0;
  [[nodiscard]] virtual const Resolution& resolution() const = 0;
  /// As choose_nodes() was given it.
  [[nodiscard]] virtual int wanted() const = 0;

 protected:
  ~InventoryNodes() = default;
};

/// Whether at some stage the nodes lie, on average, several full trades apart.
bool are_sparse(const InventoryNodes& inventory, int stages);

/// As choose_nodes(), with all of `coarse` among them.
std::vector<Nodes> refine_nodes(const InventoryNodes& coarse, int stages, int wanted);

/// Capability of a method's Setup, behind any_problem().
class AnyProblem {
 public:
  static constexpr std::string_view kName = "pathwise.any_problem";

  [[nodiscard]] virtual const Problem& any_problem() const = 0;

 protected:
  ~AnyProblem() = default;
};

}  // namespace pathwise
