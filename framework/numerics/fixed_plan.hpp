// The best plan on prices that are known in advance.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "numerics/graph.hpp"

namespace pathwise {

/// In today's money.
struct Plan {
  double value = 0;
  double bound = 0;  ///< No plan is worth more. It is the value, but for rounding.
  /// By stage: what a Policy writes; see Graph::estimates().
  std::vector<std::vector<double>> estimates;
  /// If the graph has an inventory: what it is after each stage's trade, on a node or not.
  std::vector<double> inventories;
};

/// On today's forward prices.
Plan best_plan(const Graph& graph);
double plan_memory_bytes(const Graph& graph);

/// Writes a row per commodity: on every path, today's forward price for a delivery.
void write_forwards(const Problem& problem, int delivery, Rows<double> out);

/// Capability of a Policy: its decisions do not depend on prices. The host then follows it along
/// today's forward prices, which gives its exact value if the asset has LinearPayoffs.
class FixedPlan {
 public:
  static constexpr std::string_view kName = "pathwise.fixed_plan";

  /// Plan::inventories. The host checks that each trade is allowed.
  [[nodiscard]] virtual std::span<const double> inventories() const = 0;

 protected:
  ~FixedPlan() = default;
};

}  // namespace pathwise
