// A policy's choice among listed actions.
#include <algorithm>
#include <limits>

#include "host/evaluation/policy_run.hpp"

namespace pathwise {
namespace {

class ActionRun final : public PolicyRun {
 public:
  ActionRun(const Graph& graph, const Policy* policy, const Penalties* control)
      : PolicyRun(graph, policy, control) {}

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
                              .value = estimate(0, index, payoffs, 0),
                              .chosen = index == chosen});
    }
    return alternatives;
  }

 private:
  /// In today's money.
  [[nodiscard]] double estimate(int stage, int action, Rows<const double> payoffs, int path) const {
    if (policy() != nullptr) {
      return graph().problem().discount[stage] * estimates()[action][path];
    }
    const Arc& arc = graph().arcs()[graph().stage(stage).first_arc + action];
    const double now = arc.constant + arc.amount * payoffs[arc.payoff][path];
    if (arc.landing == graph().no_landing()) {
      return now;
    }
    // A regression can dip below what is certain, and would then, say, exercise an option at a
    // loss.
    return now +
           std::max(control()->expected(arc.landing)[path], graph().nodes()[arc.next].guaranteed);
  }

  [[nodiscard]] int best_action(const Node& node, Rows<const double> payoffs, int path) const {
    const int first = node.first_arc - graph().stage(node.stage).first_arc;
    int best = first;
    double highest = -std::numeric_limits<double>::infinity();
    for (int action = first; action < first + node.arc_count; ++action) {
      const double value = checked(estimate(node.stage, action, payoffs, path), node.stage);
      best = value > highest ? action : best;
      highest = std::max(highest, value);
    }
    return best;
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
    node = arc.next;
    return {
        {action.name, action.to == kEnd, {Decision::leg(action.payoff, action.amount)}},
        graph().problem().discount[stage] * action.cash + arc.amount * payoffs[arc.payoff][path],
        {arc.landing}};
  }

  std::array<int, kBatch> nodes_{};  // Of each path's next decision.
};

}  // namespace

std::unique_ptr<PolicyRun> run_actions(const Graph& graph, const Policy* policy,
                                       const Penalties* control) {
  return std::make_unique<ActionRun>(graph, policy, control);
}

}  // namespace pathwise
