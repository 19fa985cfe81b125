#include "state/modes/action_graph.hpp"

#include <algorithm>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

constexpr int kUnassigned = -1;

class ActionGraphBuilder {
 public:
  explicit ActionGraphBuilder(const Problem& problem)
      : problem_(problem), payoff_rows_(payoff_rows_of(*problem.asset)) {}

  GraphLayout build() && {
    const int stages = problem_.simulation.stages;
    layout_.stages.resize(stages);
    for (int stage = 0; stage < stages; ++stage) {
      add_nodes(stage);
    }
    layout_.arcs.reserve(static_cast<std::size_t>(action_count(problem_)));
    for (int stage = 0; stage < stages; ++stage) {
      add_arcs(stage);
    }
    for (int node = count_of(layout_.nodes) - 1; node >= 0; --node) {
      set_fixed_and_guaranteed(layout_.nodes[node]);
    }
    for (int stage = 0; stage < stages; ++stage) {
      add_landings(stage);
    }
    for (Arc& arc : layout_.arcs) {
      if (arc.landing == kUnassigned) {
        arc.landing = count_of(layout_.landings);
      }
    }
    return std::move(layout_);
  }

 private:
  void add_nodes(int stage) {
    GraphStage& layer = layout_.stages[stage];
    layer.first_node = count_of(layout_.nodes);
    layer.first_arc =
        layout_.nodes.empty() ? 0 : layout_.nodes.back().first_arc + layout_.nodes.back().arc_count;
    layer.estimates = count_of(problem_.actions[stage]);
    int arc = layer.first_arc;
    for (const Action& action : problem_.actions[stage]) {
      if (layer.node_count == 0 || layout_.nodes.back().mode != action.from) {
        layout_.nodes.push_back({.stage = stage, .mode = action.from, .first_arc = arc});
        ++layer.node_count;
      }
      ++layout_.nodes.back().arc_count;
      ++arc;
    }
  }

  void add_arcs(int stage) {
    const double discount = problem_.discount[stage];
    for (const Action& action : problem_.actions[stage]) {
      const bool priced = action.payoff != kNoPayoff;
      layout_.arcs.push_back({
          .constant = discount * action.cash,
          .amount = priced ? discount * action.amount : 0,
          .payoff = stage * payoff_rows_ + (priced ? action.payoff : 0),
          .landing = kUnassigned,
          .next = action.to == kEnd ? kEnd : find_node(layout_, stage + action.duration, action.to),
      });
    }
  }

  // Sets Node::fixed and Node::guaranteed. All later nodes must have been done.
  void set_fixed_and_guaranteed(Node& node) {
    node.fixed = true;
    for (Arc& arc : std::span(layout_.arcs).subspan(node.first_arc, node.arc_count)) {
      const bool known_ahead = arc.next == kEnd || layout_.nodes[arc.next].fixed;
      const double ahead = arc.next == kEnd ? 0 : layout_.nodes[arc.next].guaranteed;
      if (arc.amount == 0) {
        node.guaranteed = std::max(node.guaranteed, arc.constant + ahead);
      }
      if (known_ahead) {
        arc.constant += ahead;
      }
      node.fixed = node.fixed && known_ahead && arc.amount == 0;
    }
  }

  void add_landings(int stage) {
    GraphStage& layer = layout_.stages[stage];
    const auto stage_arcs =
        std::span(layout_.arcs).subspan(layer.first_arc, problem_.actions[stage].size());
    std::vector<int> targets;
    for (const Arc& arc : stage_arcs) {
      if (arc.next != kEnd && !layout_.nodes[arc.next].fixed) {
        targets.push_back(arc.next);
      }
    }
    std::ranges::sort(targets);
    targets.erase(std::unique(targets.begin(), targets.end()), targets.end());

    const int first = count_of(layout_.landings);
    for (const int target : targets) {
      const Node& node = layout_.nodes[target];
      if (layer.hops.empty() || layer.hops.back().to != node.stage) {
        layer.hops.push_back(
            {.from = stage, .to = node.stage, .first_landing = count_of(layout_.landings)});
      }
      layer.hops.back().modes.push_back(node.mode);
      layout_.landings.push_back({.from = stage, .node = target});
    }
    for (Arc& arc : stage_arcs) {
      if (arc.next != kEnd && !layout_.nodes[arc.next].fixed) {
        const auto found = std::ranges::lower_bound(targets, arc.next);
        arc.landing = first + static_cast<int>(found - targets.begin());
      }
    }
  }

  const Problem& problem_;
  int payoff_rows_;
  GraphLayout layout_;
};

}  // namespace

double action_count(const Problem& problem) {
  double count = 0;
  for (const std::vector<Action>& actions : problem.actions) {
    count += count_of(actions);
  }
  return count;
}

GraphLayout lay_out_actions(const Problem& problem) { return ActionGraphBuilder(problem).build(); }

}  // namespace pathwise
