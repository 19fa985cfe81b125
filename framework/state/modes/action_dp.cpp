#include "state/modes/action_dp.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "state/space/arc_kernels.hpp"

namespace pathwise {

ActionDp::ActionDp(const Graph& graph)
    : PathwiseDp(graph),
      ahead_(graph.landing_count() + 1, kBatch),
      values_(count_of(graph.nodes()), kBatch) {}

double ActionDp::rows(const Graph& graph) {
  return 1.0 * graph.landing_count() + count_of(graph.nodes());
}

double ActionDp::smoothing_rows(const Graph& graph) {
  return 1.0 * count_of(graph.arcs()) + count_of(graph.nodes());
}

double ActionDp::largest_reward(int path) const {
  double largest = 0;
  for (const Arc& arc : graph().arcs()) {
    largest = std::max(largest, std::abs(arc.amount * payoffs()[arc.payoff][path]));
  }
  return largest;
}

void ActionDp::charge_penalties(int stage, Rows<const double> penalties) {
  for (const Hop& hop : graph().stage(stage).hops) {
    for (int k = 0; k < count_of(hop.modes); ++k) {
      const int landing = hop.first_landing + k;
      const std::span<const double> next = values_[graph().landings()[landing].node];
      if (penalties.rows() == 0) {
        std::ranges::copy(next, ahead_[landing].begin());
      } else {
        kernels::subtract(next, penalties[landing], ahead_[landing]);
      }
    }
  }
}

std::span<const double> ActionDp::do_solve(Rows<const double> penalties, Rows<double> by_node) {
  for (int stage = graph().stages() - 1; stage >= 0; --stage) {
    charge_penalties(stage, penalties);
    const GraphStage& layer = graph().stage(stage);
    for (int node = layer.first_node; node < layer.first_node + layer.node_count; ++node) {
      kernels::best_arc(graph().arcs(graph().nodes()[node]), payoffs(), ahead_, values_[node]);
    }
  }
  std::ranges::copy(values_.view().slice(0, by_node.rows()).all(), by_node.data());
  return values_[0];
}

std::span<const double> ActionDp::do_solve_smoothed(Rows<const double> penalties, double tau,
                                                    Rows<double> flows) {
  const std::span<const Node> nodes = graph().nodes();
  shares_.reshape(count_of(graph().arcs()), kBatch);
  for (int stage = graph().stages() - 1; stage >= 0; --stage) {
    charge_penalties(stage, penalties);
    const GraphStage& layer = graph().stage(stage);
    for (int index = layer.first_node; index < layer.first_node + layer.node_count; ++index) {
      const Node& node = nodes[index];
      kernels::soft_best_arc(graph().arcs(node), payoffs(), ahead_, tau, values_[index],
                             shares_.view().slice(node.first_arc, node.arc_count));
    }
  }

  std::ranges::fill(visits_.reshape(count_of(nodes), kBatch).all(), 0.0);
  std::ranges::fill(visits_[0], 1.0);
  std::ranges::fill(flows.all(), 0.0);
  for (int index = 0; index < count_of(nodes); ++index) {
    const Node& node = nodes[index];
    for (int k = node.first_arc; k < node.first_arc + node.arc_count; ++k) {
      const Arc& arc = graph().arcs()[k];
      if (arc.landing != graph().no_landing()) {
        kernels::add_flow(visits_[index], shares_[k], flows[arc.landing], visits_[arc.next]);
      }
    }
  }
  return values_[0];
}

// A rolling plan solves this at every stage. It keeps only the values that arcs can still reach, so
// that they stay in the cache.
void ActionDp::do_plan(int stage, Rows<double> out) {
  if (ring_.rows() == 0) {
    int widest = 1;
    for (int each = 0; each < graph().stages(); ++each) {
      widest = std::max(widest, graph().stage(each).node_count);
    }
    const double reached = std::min<double>(widest * (graph().problem().longest_action + 1.0),
                                            count_of(graph().nodes()));
    ring_ = Matrix(static_cast<int>(std::bit_ceil(static_cast<unsigned>(reached))) + 1, kBatch);
  }
  for (int later = graph().stages() - 1; later >= stage; --later) {
    kernels::plan_stage(graph(), later, payoffs(), ring_, later == stage ? out : Rows<double>());
  }
}

void ActionDp::do_best_values(int stage, Rows<double> out) const {
  const std::vector<int>& nodes = graph().stage(stage).free_nodes;
  for (int row = 0; row < count_of(nodes); ++row) {
    kernels::best_arc(graph().arcs(graph().nodes()[nodes[row]]), payoffs(), ahead_, out[row]);
  }
}

Rows<double> ActionDp::ahead_of(const Hop& hop) {
  return ahead_.view().slice(hop.first_landing, count_of(hop.modes));
}

std::pair<int, int> ActionDp::choices_at(int node) const {
  return {graph().nodes()[node].first_arc, graph().nodes()[node].arc_count};
}

}  // namespace pathwise
