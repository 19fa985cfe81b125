#include "pathwise/toolkit/graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "pathwise/toolkit/matrix.hpp"
#include "toolkit/graph/trades.hpp"

namespace pathwise {
namespace {

constexpr int kUnassigned = -1;

double action_count(const Problem& problem) {
  double count = 0;
  for (const std::vector<Action>& actions : problem.actions) {
    count += count_of(actions);
  }
  return count;
}

}  // namespace

const Problem& any_problem(const Setup& setup) {
  const auto* offer = find_capability<AnyProblem>(setup);
  return offer != nullptr ? offer->any_problem() : setup.problem();
}

bool has_continuous_inventory(const Asset& asset) {
  const auto* inventory = find_capability<Inventory>(asset);
  return inventory != nullptr && inventory->inventory_step() == 0;
}

double Graph::least_bytes(const Problem& problem) {
  const auto* inventory = find_capability<InventoryNodes>(*problem.asset);
  double nodes = 0;
  for (int stage = 0; inventory != nullptr && stage < problem.simulation.stages; ++stage) {
    nodes += count_of(inventory->nodes(stage).inventories);
  }
  return action_count(problem) * sizeof(Arc) + nodes * (sizeof(Node) + 2 * sizeof(TradeWindow));
}

Graph::Graph(const Problem& problem)
    : problem_(problem),
      payoff_rows_(std::max(problem.asset->payoff_count(), 1)),
      stages_(problem.simulation.stages) {
  if (const auto* inventory = find_capability<InventoryNodes>(*problem.asset)) {
    add_inventory(*inventory);
  } else {
    add_actions();
  }
  for (int node = 1; node < count_of(nodes_); ++node) {
    if (!nodes_[node].fixed) {
      stages_[nodes_[node].stage].free_nodes.push_back(node);
      stages_[nodes_[node].stage].free_modes.push_back(nodes_[node].mode);
    }
  }
}

Graph::Graph(const Graph& other) = default;
Graph::~Graph() = default;

void Graph::add_actions() {
  for (int stage = 0; stage < stages(); ++stage) {
    add_nodes(stage);
  }
  arcs_.reserve(static_cast<std::size_t>(action_count(problem_)));
  for (int stage = 0; stage < stages(); ++stage) {
    add_arcs(stage);
  }
  for (int node = count_of(nodes_) - 1; node >= 0; --node) {
    settle(nodes_[node]);
  }
  for (int stage = 0; stage < stages(); ++stage) {
    add_landings(stage);
  }
  for (Arc& arc : arcs_) {
    if (arc.landing == kUnassigned) {
      arc.landing = no_landing();
    }
  }
}

void Graph::add_inventory(const InventoryNodes& inventory) {
  trades_.reserve(stages());
  for (int stage = 0; stage < stages(); ++stage) {
    GraphStage& layer = stages_[stage];
    layer.first_node = count_of(nodes_);
    layer.node_count =
        trades_.emplace_back(problem_, inventory, stage, payoff_rows_).origin_count();
    if (stage > 0) {
      stages_[stage - 1].hops.push_back({stage - 1, stage, no_landing()});
    }
    for (int mode = 0; mode < layer.node_count; ++mode) {
      if (stage > 0) {
        stages_[stage - 1].hops[0].modes.push_back(mode);
        landings_.push_back({.from = stage - 1, .node = count_of(nodes_)});
      }
      nodes_.push_back({.stage = stage, .mode = mode});
    }
  }
}

int Graph::landings_from(int stage) const {
  const std::vector<Hop>& hops = stages_[stage].hops;
  return hops.empty()
             ? 0
             : hops.back().first_landing + count_of(hops.back().modes) - first_landing(stage);
}

int Graph::estimates(int stage) const {
  return has_inventory() ? trades_[stage].target_count() : count_of(problem_.actions[stage]);
}

int Graph::most_estimates() const {
  int most = 0;
  for (int stage = 0; stage < stages(); ++stage) {
    most = std::max(most, estimates(stage));
  }
  return most;
}

bool Graph::has_inventory() const { return !trades_.empty(); }

double Graph::inventory_at(const Node& node) const {
  return trades_[node.stage].origins().inventories[node.mode];
}

std::string Graph::mode_name(const Node& node) const {
  return has_inventory() ? inventory_name(inventory_at(node))
                         : problem_.asset->mode_names()[node.mode];
}

std::string Graph::inventory_name(double inventory) const {
  return fmt::format("{} {:.12g}", find_capability<Inventory>(*problem_.asset)->inventory_name(),
                     inventory);
}

int Graph::width() const {
  int most = 0;
  for (const GraphStage& layer : stages_) {
    most = std::max(most, count_of(layer.free_nodes));
  }
  return most;
}

// Vectors that grew one element at a time count twice.
double Graph::memory_bytes() const {
  double trades = 0;
  for (const TradeStage& stage : trades_) {
    trades += stage.memory_bytes();
  }
  return trades + 1.0 * count_of(arcs_) * sizeof(Arc) +
         2.0 * count_of(nodes_) * (sizeof(Node) + 2 * sizeof(int)) +
         2.0 * count_of(landings_) * (sizeof(Landing) + sizeof(int)) +
         2.0 * stages() * sizeof(GraphStage);
}

int Graph::find_node(int stage, int mode) const {
  const auto candidates = nodes().subspan(stages_[stage].first_node, stages_[stage].node_count);
  const auto found = std::ranges::lower_bound(candidates, mode, {}, &Node::mode);
  if (found == candidates.end() || found->mode != mode) {
    return kEnd;
  }
  return stages_[stage].first_node + static_cast<int>(found - candidates.begin());
}

void Graph::add_nodes(int stage) {
  GraphStage& layer = stages_[stage];
  layer.first_node = count_of(nodes_);
  layer.first_arc = nodes_.empty() ? 0 : nodes_.back().first_arc + nodes_.back().arc_count;
  int arc = layer.first_arc;
  for (const Action& action : problem_.actions[stage]) {
    if (layer.node_count == 0 || nodes_.back().mode != action.from) {
      nodes_.push_back({.stage = stage, .mode = action.from, .first_arc = arc});
      ++layer.node_count;
    }
    ++nodes_.back().arc_count;
    ++arc;
  }
}

void Graph::add_arcs(int stage) {
  const double discount = problem_.discount[stage];
  for (const Action& action : problem_.actions[stage]) {
    const bool priced = action.payoff != kNoPayoff;
    arcs_.push_back({
        .constant = discount * action.cash,
        .amount = priced ? discount * action.amount : 0,
        .payoff = stage * payoff_rows_ + (priced ? action.payoff : 0),
        .landing = kUnassigned,
        .next = action.to == kEnd ? kEnd : find_node(stage + action.duration, action.to),
    });
  }
}

// Later nodes are settled already.
void Graph::settle(Node& node) {
  node.fixed = true;
  node.guaranteed = -std::numeric_limits<double>::infinity();
  for (Arc& arc : std::span(arcs_).subspan(node.first_arc, node.arc_count)) {
    const bool known_ahead = arc.next == kEnd || nodes_[arc.next].fixed;
    const double ahead = arc.next == kEnd ? 0 : nodes_[arc.next].guaranteed;
    if (arc.amount == 0) {
      node.guaranteed = std::max(node.guaranteed, arc.constant + ahead);
    }
    if (known_ahead) {
      arc.constant += ahead;
    }
    node.fixed = node.fixed && known_ahead && arc.amount == 0;
  }
}

void Graph::add_landings(int stage) {
  GraphStage& layer = stages_[stage];
  const auto stage_arcs = std::span(arcs_).subspan(layer.first_arc, problem_.actions[stage].size());
  std::vector<int> targets;
  for (const Arc& arc : stage_arcs) {
    if (arc.next != kEnd && !nodes_[arc.next].fixed) {
      targets.push_back(arc.next);
    }
  }
  std::ranges::sort(targets);
  targets.erase(std::unique(targets.begin(), targets.end()), targets.end());

  const int first = count_of(landings_);
  for (const int target : targets) {
    const Node& node = nodes_[target];
    if (layer.hops.empty() || layer.hops.back().to != node.stage) {
      layer.hops.push_back({.from = stage, .to = node.stage, .first_landing = count_of(landings_)});
    }
    layer.hops.back().modes.push_back(node.mode);
    landings_.push_back({.from = stage, .node = target});
  }
  for (Arc& arc : stage_arcs) {
    if (arc.next != kEnd && !nodes_[arc.next].fixed) {
      const auto found = std::ranges::lower_bound(targets, arc.next);
      arc.landing = first + static_cast<int>(found - targets.begin());
    }
  }
}

}  // namespace pathwise
