// The inventories at which values are fitted and penalties charged. Between two nodes, both are
// interpolated linearly.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "numerics/inventory/viability.hpp"
#include "pathwise/plugin.hpp"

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
                                int wanted);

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

inline bool has_continuous_inventory(const Asset& asset) {
  const auto* inventory = find_capability<Inventory>(asset);
  return inventory != nullptr && inventory->inventory_step() == 0;
}

/// Whether at some stage the nodes lie, on average, several full trades apart.
bool are_sparse(const InventoryNodes& inventory, int stages);

/// As choose_nodes(), with all of `coarse` among them.
std::vector<Nodes> refine_nodes(const InventoryNodes& coarse, int stages, int wanted);

/// Capability of a method's Setup.
class AnyProblem {
 public:
  static constexpr std::string_view kName = "pathwise.any_problem";

  [[nodiscard]] virtual const Problem& any_problem() const = 0;

 protected:
  ~AnyProblem() = default;
};

/// A method that calls this in place of Setup::problem() takes an inventory on nodes as well as
/// listed actions. It must read the problem through a Graph.
inline const Problem& any_problem(const Setup& setup) {
  const auto* offer = find_capability<AnyProblem>(setup);
  return offer != nullptr ? offer->any_problem() : setup.problem();
}

}  // namespace pathwise
