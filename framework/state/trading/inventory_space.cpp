#include "state/trading/inventory_space.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "state/trading/continuous_dual.hpp"
#include "state/trading/exact_plan.hpp"
#include "state/trading/inventory_dp.hpp"
#include "state/trading/trade_run.hpp"

namespace pathwise {
namespace {

/// With certain prices there is one path and no penalty, so the dual is the best plan itself.
class CertainDual final : public DualSolver {
 public:
  CertainDual(const Graph& graph, std::span<const TradeStage> trades)
      : graph_(graph), trades_(trades) {}

  void solve(PathwiseDp& program, Rows<const double> /*penalties*/,
             std::span<double> out) const override {
    std::ranges::fill(out, exact_plan(graph_, trades_, program.payoffs(), 0).bound);
  }

 private:
  const Graph& graph_;
  std::span<const TradeStage> trades_;
};

// Viable inventories may have holes between them, and so their mean may not be viable.
double nearest_viable(const Nodes& nodes, double inventory) {
  double nearest = nodes.inventories[0];
  for (const Interval& run : nodes.viable_intervals()) {
    const double inside = std::clamp(inventory, run.low, run.high);
    nearest = std::abs(inside - inventory) < std::abs(nearest - inventory) ? inside : nearest;
  }
  return nearest;
}

/// Here a node's `mode` is its index among the origins of its stage.
class InventorySpace final : public StateSpace {
 public:
  InventorySpace(std::shared_ptr<const InventoryNodes> inventory, std::string name)
      : inventory_(std::move(inventory)), name_(std::move(name)) {}

  [[nodiscard]] GraphLayout lay_out(const Problem& /*problem*/) const override {
    GraphLayout layout;
    for (const TradeStage& trades : inventory_->trades()) {
      const int stage = count_of(layout.stages);
      Hop arrival{stage - 1, stage, count_of(layout.landings)};
      layout.stages.push_back({.first_node = count_of(layout.nodes),
                               .node_count = trades.origin_count(),
                               .estimates = trades.target_count()});
      for (int mode = 0; mode < trades.origin_count(); ++mode) {
        if (stage > 0) {
          arrival.modes.push_back(mode);
          layout.landings.push_back({.from = stage - 1, .node = count_of(layout.nodes)});
        }
        layout.nodes.push_back({.stage = stage, .mode = mode});
      }
      if (stage > 0) {
        layout.stages[stage - 1].hops.push_back(std::move(arrival));
      }
    }
    return layout;
  }

  [[nodiscard]] double least_graph_bytes(const Problem& /*problem*/) const override {
    double nodes = 0;
    for (const Nodes& of_stage : inventory_->nodes()) {
      nodes += count_of(of_stage.inventories);
    }
    return nodes * (sizeof(Node) + 2 * sizeof(TradeWindow));
  }

  [[nodiscard]] StateMemory memory(const Graph& graph) const override {
    StateMemory memory{
        .shared = 2.0 * count_of(graph.nodes()) * (sizeof(TradeWindow) + sizeof(double)) +
                  1.0 * graph.stages() * sizeof(TradeStage),
        .program = InventoryDp::rows(graph) * kRowBytes,
        .smoothing = InventoryDp::smoothing_rows(graph) * kRowBytes,
        .plan = exact_plan_bytes(graph, inventory_->is_on_grid())};
    if (!inventory_->is_on_grid() && graph.problem().is_certain) {
      memory.dual = memory.plan;
    } else if (!inventory_->is_on_grid()) {
      memory.dual = ContinuousDual::memory_bytes(*inventory_);
      memory.dual_per_thread = ContinuousDual::thread_bytes(*inventory_);
    }
    return memory;
  }

  [[nodiscard]] std::optional<NodeDensity> node_density() const override {
    if (inventory_->is_on_grid()) {
      return std::nullopt;
    }
    return NodeDensity{inventory_->wanted(), !inventory_->nodes()[0].is_thinned,
                       inventory_->is_sparse()};
  }
  [[nodiscard]] std::string size_setting() const override {
    return inventory_->is_on_grid() ? "the asset's number of inventory levels"
                                    : "simulation.inventory_nodes";
  }

  [[nodiscard]] std::unique_ptr<PolicyRun> make_policy_run(
      const Graph& graph, const Policy* policy, const Penalties* control) const override {
    return run_trades(graph, inventory_->trades(), policy, control);
  }
  // A policy estimates only what follows a trade, and not the trade's own reward.
  void add_spot_rewards(const Problem& /*problem*/, const Curves& /*curves*/, double /*times*/,
                        Rows<double> /*estimates*/) const override {}
  [[nodiscard]] double cash_per_payoff(const Problem& /*problem*/, int stage,
                                       int payoff) const override {
    const InventoryTerms& terms = inventory_->terms()[stage];
    return cash_per_payoff_of<UnitReward>(std::array{terms.added, terms.removed, terms.held},
                                          payoff);
  }

  [[nodiscard]] std::unique_ptr<PathwiseDp> make_program(const Graph& graph) const override {
    return std::make_unique<InventoryDp>(graph, inventory_->trades());
  }

  [[nodiscard]] std::unique_ptr<const DualSolver> make_dual_solver(
      const Graph& graph) const override {
    if (inventory_->is_on_grid()) {
      return std::make_unique<DualSolver>();
    }
    if (graph.problem().is_certain) {
      return std::make_unique<CertainDual>(graph, inventory_->trades());
    }
    return std::make_unique<ContinuousDual>(graph, *inventory_);
  }

  [[nodiscard]] Plan best_plan(const Graph& graph, PathwiseDp& program,
                               const StopCheck& check_stop) const override {
    return exact_plan(graph, inventory_->trades(), program.payoffs(), 0, check_stop);
  }

  // Every plan has a landing at every stage. This one trades little, and ends on a node if it can.
  [[nodiscard]] std::vector<int> shortest_plan(const Graph& graph) const override {
    std::vector<int> nodes;
    for (int stage = 0, origin = 0; stage + 1 < graph.stages(); ++stage) {
      const TradeWindow& down = inventory_->trades()[stage].windows(kDown)[origin];
      const TradeWindow& up = inventory_->trades()[stage].windows(kUp)[origin];
      const bool goes_up = up.is_open() && (up.first_node() < up.end_node() || !down.is_open());
      origin = goes_up ? up.first_node() : down.high.node;
      nodes.push_back(graph.stage(stage + 1).first_node + origin);
    }
    return nodes;
  }

  [[nodiscard]] Position position_at(const Graph& /*graph*/, const Node& node) const override {
    return {.inventory = inventory_->trades()[node.stage].origins().inventories[node.mode]};
  }
  [[nodiscard]] Position nearest_position(const Graph& /*graph*/, int stage,
                                          double inventory) const override {
    return {.inventory = nearest_viable(inventory_->trades()[stage].origins(), inventory)};
  }
  [[nodiscard]] std::string name_of(const Graph& /*graph*/,
                                    const Position& position) const override {
    return fmt::format("{} {:.12g}", name_, position.inventory);
  }
  [[nodiscard]] std::string inventory_name() const override {
    return name_.empty() ? "inventory" : name_;
  }
  [[nodiscard]] int counted_nodes(const Graph& /*graph*/) const override { return 0; }

  [[nodiscard]] std::vector<Position> usual_positions(
      const Graph& /*graph*/, const StageStatistics& statistics) const override {
    const auto& [stage, visits, mean] = statistics;
    const double kept = stage > 0 ? inventory_->terms()[stage - 1].kept : 0;
    const double step = inventory_->resolution().step;
    const double usual = step > 0 ? step * std::round(mean / step) : kept * mean;
    return {{.inventory = nearest_viable(inventory_->trades()[stage].origins(), usual)}};
  }
  [[nodiscard]] int most_usual_positions(const Problem& /*problem*/) const override { return 1; }

 private:
  std::shared_ptr<const InventoryNodes> inventory_;
  std::string name_;
};

}  // namespace

std::shared_ptr<const StateSpace> make_inventory_space(
    std::shared_ptr<const InventoryNodes> inventory, std::string name) {
  return std::make_shared<InventorySpace>(std::move(inventory), std::move(name));
}

}  // namespace pathwise
