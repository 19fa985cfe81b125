#include "state/modes/action_run.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "pathwise/inventory.hpp"

namespace pathwise {
namespace {

class ActionRun final : public PolicyRun {
 public:
  ActionRun(const Graph& graph, const Policy* policy, const Penalties* control)
      : PolicyRun(graph, policy, control),
        levels_(find_capability<InventoryLevels>(*graph.problem().asset)) {}

  void move_to(const Position& position) override { nodes_.fill(position.node); }

  [[nodiscard]] std::optional<Turn> next_turn(int /*stage*/, int path) const override {
    if (nodes_[path] == kEnd) {
      return std::nullopt;
    }
    const Node& node = graph().nodes()[nodes_[path]];
    return Turn{node.stage,
                {nodes_[path], levels_ != nullptr ? levels_->inventory_in(node.mode) : 0}};
  }

  [[nodiscard]] std::optional<Interval> reach(int stage, const Position& position) const override {
    if (levels_ == nullptr) {
      return std::nullopt;
    }
    const Node& node = graph().nodes()[position.node];
    Interval reach{HUGE_VAL, -HUGE_VAL};
    for (int choice = 0; choice < node.arc_count; ++choice) {
      const double after = levels_->inventory_after(stage, node.mode, choice);
      reach = {std::min(reach.low, after), std::max(reach.high, after)};
    }
    return reach;
  }

  [[nodiscard]] DecisionEstimate estimate_decision(int stage, const Position& /*position*/,
                                                   const Decision& decision,
                                                   Rows<const double> payoffs,
                                                   int path) const override {
    return {estimate(stage, decision.action, payoffs, path).total(),
            {graph().arcs()[graph().stage(stage).first_arc + decision.action].landing}};
  }

  [[nodiscard]] std::vector<Alternative> first_decision(Rows<const double> payoffs) const override {
    const Problem& problem = graph().problem();
    const std::vector<std::string> names = problem.asset->action_names();
    const std::vector<std::string> modes = problem.asset->mode_names();
    const int chosen = best_action(graph().nodes()[0], payoffs, 0);
    std::vector<Alternative> alternatives;
    for (int index = 0; index < count_of(problem.actions[0]); ++index) {
      const Action& action = problem.actions[0][index];
      alternatives.push_back({.action = names[action.name],
                              .next_mode = action.to == kEnd ? "" : modes[action.to],
                              .value = estimate(0, index, payoffs, 0).total(),
                              .chosen = index == chosen});
      if (levels_ != nullptr) {
        alternatives.back().volume = decision(0, index).volume;
      }
    }
    return alternatives;
  }

 private:
  [[nodiscard]] ChoiceValue estimate(int stage, int action, Rows<const double> payoffs,
                                     int path) const {
    if (policy() != nullptr) {
      return {0, graph().problem().discount[stage] * estimates()[action][path]};
    }
    const Arc& arc = graph().arcs()[graph().stage(stage).first_arc + action];
    const double now = arc.constant + arc.amount * payoffs[arc.payoff][path];
    if (arc.landing == graph().no_landing()) {
      return {now};
    }
    // A regression can fall below the guaranteed value. Without this floor, the policy might then
    // exercise an option at a loss.
    return {now,
            std::max(control()->expected(arc.landing)[path], graph().nodes()[arc.next].guaranteed)};
  }

  [[nodiscard]] int best_action(const Node& node, Rows<const double> payoffs, int path) const {
    const int first = node.first_arc - graph().stage(node.stage).first_arc;
    int best = first;
    ChoiceValue highest{0, -std::numeric_limits<double>::infinity()};
    for (int action = first; action < first + node.arc_count; ++action) {
      const ChoiceValue value = checked(estimate(node.stage, action, payoffs, path), node.stage);
      if (value.beats(highest)) {
        best = action;
        highest = value;
      }
    }
    return best;
  }

  [[nodiscard]] Decision decision(int index, int action_of_stage) const {
    const Node& node = graph().nodes()[index];
    const Action& action = graph().problem().actions[node.stage][action_of_stage];
    Decision decision{action.name,
                      action.to == kEnd,
                      {Decision::leg(action.payoff, action.amount)},
                      index,
                      action_of_stage};
    if (levels_ != nullptr) {
      const int choice = graph().stage(node.stage).first_arc + action_of_stage - node.first_arc;
      decision.inventory = action.to != kEnd
                               ? levels_->inventory_in(action.to)
                               : levels_->inventory_after(node.stage, node.mode, choice);
      decision.volume = std::abs(decision.inventory - levels_->inventory_in(node.mode));
    }
    return decision;
  }

  Outcome decide(int stage, Rows<const double> payoffs, int path) override {
    int& node = nodes_[path];
    node = stage == 0 ? 0 : node;
    if (node == kEnd || graph().nodes()[node].stage != stage) {
      return {.landing = {graph().no_landing()}};
    }
    const int best = best_action(graph().nodes()[node], payoffs, path);
    const Action& action = graph().problem().actions[stage][best];
    const Arc& arc = graph().arcs()[graph().stage(stage).first_arc + best];
    return {
        decision(std::exchange(node, arc.next), best),
        graph().problem().discount[stage] * action.cash + arc.amount * payoffs[arc.payoff][path],
        {arc.landing}};
  }

  const InventoryLevels* levels_;
  std::array<int, kBatch> nodes_{};  // The node of each path's next decision.
};

}  // namespace

std::unique_ptr<PolicyRun> run_actions(const Graph& graph, const Policy* policy,
                                       const Penalties* control) {
  return std::make_unique<ActionRun>(graph, policy, control);
}

}  // namespace pathwise
