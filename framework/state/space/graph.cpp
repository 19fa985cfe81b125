#include "pathwise/toolkit/graph.hpp"

#include <algorithm>

#include "pathwise/inventory.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {

bool has_continuous_inventory(const Asset& asset) {
  const auto* inventory = find_capability<Inventory>(asset);
  return inventory != nullptr && inventory->inventory_step() == 0;
}

int find_node(const GraphLayout& layout, int stage, int mode) {
  const GraphStage& layer = layout.stages[stage];
  const auto candidates = std::span(layout.nodes).subspan(layer.first_node, layer.node_count);
  const auto found = std::ranges::lower_bound(candidates, mode, {}, &Node::mode);
  if (found == candidates.end() || found->mode != mode) {
    return kEnd;
  }
  return layer.first_node + static_cast<int>(found - candidates.begin());
}

Graph::Graph(const Problem& problem)
    : problem_(problem),
      payoff_rows_(payoff_rows_of(*problem.asset)),
      layout_(problem.state->lay_out(problem)) {
  for (int index = 1; index < count_of(layout_.nodes); ++index) {
    if (const Node& node = layout_.nodes[index]; !node.fixed) {
      layout_.stages[node.stage].free_nodes.push_back(index);
      layout_.stages[node.stage].free_modes.push_back(node.mode);
    }
  }
}

double Graph::inventory_at(const Node& node) const {
  return problem_.state->position_at(*this, node).inventory;
}

std::string Graph::mode_name(const Node& node) const {
  return problem_.state->name_of(*this, problem_.state->position_at(*this, node));
}

int Graph::landings_from(int from) const {
  const std::vector<Hop>& hops = stage(from).hops;
  return hops.empty()
             ? 0
             : hops.back().first_landing + count_of(hops.back().modes) - first_landing(from);
}

int Graph::most_estimates() const {
  return std::ranges::max_element(layout_.stages, {}, &GraphStage::estimates)->estimates;
}

int Graph::width() const {
  int most = 0;
  for (const GraphStage& layer : layout_.stages) {
    most = std::max(most, count_of(layer.free_nodes));
  }
  return most;
}

// A vector that grew by push_back() counts twice, for its spare capacity.
double Graph::memory_bytes() const {
  return 1.0 * count_of(arcs()) * sizeof(Arc) +
         2.0 * count_of(nodes()) * (sizeof(Node) + 2 * sizeof(int)) +
         2.0 * landing_count() * (sizeof(Landing) + sizeof(int)) +
         2.0 * stages() * sizeof(GraphStage);
}

int Graph::find_node(int at_stage, int mode) const {
  return pathwise::find_node(layout_, at_stage, mode);
}

}  // namespace pathwise
