#include "state/modes/mode_space.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/algebra/ranking.hpp"
#include "pathwise/inventory.hpp"
#include "state/modes/action_dp.hpp"
#include "state/modes/action_graph.hpp"
#include "state/modes/action_run.hpp"

namespace pathwise {
namespace {

class ModeSpace final : public StateSpace {
 public:
  explicit ModeSpace(const Asset& asset)
      : mode_names_(asset.mode_names()), levels_(find_capability<InventoryLevels>(asset)) {}

  [[nodiscard]] GraphLayout lay_out(const Problem& problem) const override {
    return lay_out_actions(problem);
  }
  [[nodiscard]] double least_graph_bytes(const Problem& problem) const override {
    return action_count(problem) * sizeof(Arc);
  }
  [[nodiscard]] StateMemory memory(const Graph& graph) const override {
    return {.program = ActionDp::rows(graph) * kRowBytes,
            .smoothing = ActionDp::smoothing_rows(graph) * kRowBytes};
  }
  [[nodiscard]] std::string size_setting() const override {
    return fmt::format("the asset's number of modes (now {})", mode_names_.size());
  }

  [[nodiscard]] std::unique_ptr<PolicyRun> make_policy_run(
      const Graph& graph, const Policy* policy, const Penalties* control) const override {
    return run_actions(graph, policy, control);
  }

  void add_spot_rewards(const Problem& problem, const Curves& curves, double times,
                        Rows<double> estimates) const override {
    Matrix payoffs(problem.asset->payoff_count(), curves.paths());
    problem.asset->payoffs(curves.stage(), curves.spots(), payoffs);
    for (int row = 0; row < estimates.rows(); ++row) {
      if (const Action& action = problem.actions[curves.stage()][row]; action.payoff != kNoPayoff) {
        add_scaled(estimates[row], times * action.amount, payoffs[action.payoff]);
      }
    }
  }

  [[nodiscard]] double cash_per_payoff(const Problem& problem, int stage,
                                       int payoff) const override {
    return cash_per_payoff_of<Action>(problem.actions[stage], payoff);
  }

  [[nodiscard]] std::unique_ptr<PathwiseDp> make_program(const Graph& graph) const override {
    return std::make_unique<ActionDp>(graph);
  }
  [[nodiscard]] std::unique_ptr<const DualSolver> make_dual_solver(
      const Graph& /*graph*/) const override {
    return std::make_unique<DualSolver>();
  }

  [[nodiscard]] Plan best_plan(const Graph& graph, PathwiseDp& program,
                               const StopCheck& /*check_stop*/) const override {
    const double value = program.solve({})[0];
    Plan plan{.value = value, .bound = value};
    for (int stage = 0; stage < graph.stages(); ++stage) {
      std::vector<double>& estimates = plan.estimates.emplace_back(graph.estimates(stage));
      for (int action = 0; action < count_of(estimates); ++action) {
        estimates[action] = program.choice_value(graph.stage(stage).first_arc + action, 0);
      }
    }
    return plan;
  }

  [[nodiscard]] std::vector<int> shortest_plan(const Graph& graph) const override {
    std::vector<int> fewest(graph.nodes().size());  // The fewest landings that follow each node.
    const auto landings_after = [&](const Arc& arc) {
      return arc.landing == graph.no_landing() ? 0 : 1 + fewest[arc.next];
    };
    const auto shortest = [&](int node) -> const Arc& {
      return *std::ranges::min_element(graph.arcs(graph.nodes()[node]), {}, landings_after);
    };
    for (int node = count_of(fewest) - 1; node >= 0; --node) {
      fewest[node] = landings_after(shortest(node));
    }
    std::vector<int> plan;
    for (int node = 0; fewest[node] > 0;) {
      node = shortest(node).next;
      plan.push_back(node);
    }
    return plan;
  }

  [[nodiscard]] Position position_at(const Graph& graph, const Node& node) const override {
    return {graph.find_node(node.stage, node.mode),
            levels_ != nullptr ? levels_->inventory_in(node.mode) : 0};
  }
  [[nodiscard]] Position nearest_position(const Graph& graph, int stage,
                                          double inventory) const override {
    const GraphStage& layer = graph.stage(stage);
    const auto distance = [&](const Node& node) {
      return std::abs(levels_->inventory_in(node.mode) - inventory);
    };
    return position_at(
        graph, *std::ranges::min_element(graph.nodes().subspan(layer.first_node, layer.node_count),
                                         {}, distance));
  }
  [[nodiscard]] std::string name_of(const Graph& graph, const Position& position) const override {
    return mode_names_[graph.nodes()[position.node].mode];
  }
  [[nodiscard]] std::string inventory_name() const override {
    return levels_ != nullptr ? levels_->inventory_name() : "";
  }
  [[nodiscard]] int counted_nodes(const Graph& graph) const override {
    return count_of(graph.nodes());
  }

  [[nodiscard]] std::vector<Position> usual_positions(
      const Graph& graph, const StageStatistics& statistics) const override {
    return levels_ != nullptr ? std::vector{level_nearest_the_mean(graph, statistics)}
                              : most_visited_modes(graph, statistics);
  }

  [[nodiscard]] int most_usual_positions(const Problem& problem) const override {
    // Over all stages and commodities. It keeps the results small.
    constexpr int kMaxInAll = 3000;
    const int room = kMaxInAll / problem.simulation.stages / problem.commodities;
    return levels_ != nullptr ? 1 : std::min(problem.modes, std::clamp(room, 3, 24));
  }

 private:
  [[nodiscard]] Position level_nearest_the_mean(const Graph& graph,
                                                const StageStatistics& statistics) const {
    const auto distance = [&](int node) {
      const double inventory = levels_->inventory_in(graph.nodes()[node].mode);
      return std::pair(std::abs(inventory - statistics.mean_inventory), -statistics.visits[node]);
    };
    const GraphStage& layer = graph.stage(statistics.stage);
    int best = layer.first_node;
    for (int node = best; node < layer.first_node + layer.node_count; ++node) {
      best = distance(node) < distance(best) ? node : best;
    }
    return {best};
  }

  [[nodiscard]] std::vector<Position> most_visited_modes(const Graph& graph,
                                                         const StageStatistics& statistics) const {
    const GraphStage& layer = graph.stage(statistics.stage);
    const std::span<const double> visits =
        statistics.visits.subspan(layer.first_node, layer.node_count);
    const int most = most_usual_positions(graph.problem());
    std::vector<Position> usual;
    for (const int index : indices_of_largest(visits, layer.node_count)) {
      const int node = layer.first_node + index;
      const bool matters = visits[index] > 0 || layer.node_count <= most;
      if (matters && graph.nodes()[node].arc_count > 1 && count_of(usual) < most) {
        usual.push_back({node});
      }
    }
    return usual;
  }

  std::vector<std::string> mode_names_;
  const InventoryLevels* levels_;  // Null unless the modes are levels of an inventory.
};

}  // namespace

std::shared_ptr<const StateSpace> make_mode_space(const Asset& asset) {
  return std::make_shared<ModeSpace>(asset);
}

}  // namespace pathwise
