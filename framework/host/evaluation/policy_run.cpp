#include "host/evaluation/policy_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

namespace pathwise {

PolicyRun::PolicyRun(const Graph& graph, const Policy* policy, const Penalties* control)
    : graph_(graph), policy_(policy), control_(control), taken_(graph.stages(), kBatch) {
  action_values_.reshape(policy != nullptr ? most_actions(graph.problem()) : 0, kBatch);
}

void PolicyRun::start() {
  nodes_.fill(0);
  cash_flows_.fill(0);
}

double PolicyRun::estimate(int stage, int action, Rows<const double> payoffs, int path) const {
  if (policy_ != nullptr) {
    return graph_.problem().discount[stage] * action_values_[action][path];
  }
  const Arc& arc = graph_.arcs()[graph_.stage(stage).first_arc + action];
  const double now = arc.constant + arc.amount * payoffs[arc.payoff][path];
  if (arc.landing == graph_.no_landing()) {
    return now;
  }
  // A regression can dip below what is certain, and would then, say, exercise an option at a loss.
  return now + std::max(control_->expected(arc.landing)[path], graph_.nodes()[arc.next].guaranteed);
}

void PolicyRun::step(const Curves& curves, Rows<const double> payoffs) {
  const int stage = curves.stage();
  const std::vector<Action>& actions = graph_.problem().actions[stage];
  if (policy_ != nullptr && !actions.empty()) {
    policy_->action_values(curves, action_values_.reshape(count_of(actions), kBatch));
  }
  const int first_arc = graph_.stage(stage).first_arc;
  for (int path = 0; path < kBatch; ++path) {
    taken_[stage][path] = kIdle;
    if (nodes_[path] == kEnd || graph_.nodes()[nodes_[path]].stage != stage) {
      continue;
    }
    const Node& node = graph_.nodes()[nodes_[path]];
    const int first = node.first_arc - first_arc;
    int best = first;
    double highest = -std::numeric_limits<double>::infinity();
    for (int action = first; action < first + node.arc_count; ++action) {
      const double value = estimate(stage, action, payoffs, path);
      if (std::isnan(value)) {
        throw std::runtime_error(fmt::format("the policy gave NaN at stage {}", stage));
      }
      best = value > highest ? action : best;
      highest = std::max(highest, value);
    }
    const Arc& arc = graph_.arcs()[first_arc + best];
    cash_flows_[path] += graph_.problem().discount[stage] * actions[best].cash +
                         arc.amount * payoffs[arc.payoff][path];
    taken_[stage][path] = best;
    nodes_[path] = arc.next;
  }
}

void PolicyRun::paid_penalties(std::span<double> out) const {
  std::ranges::fill(out, 0.0);
  if (control_ == nullptr) {
    return;
  }
  for (int stage = 0; stage < graph_.stages(); ++stage) {
    const auto arcs = graph_.arcs().subspan(graph_.stage(stage).first_arc);
    for (int path = 0; path < kBatch; ++path) {
      const int action = taken_[stage][path];
      if (action != kIdle && arcs[action].landing != graph_.no_landing()) {
        out[path] += control_->rows()[arcs[action].landing][path];
      }
    }
  }
}

}  // namespace pathwise
