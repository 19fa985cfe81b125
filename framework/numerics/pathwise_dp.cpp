#include "numerics/pathwise_dp.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "numerics/kernels.hpp"

namespace pathwise {

PathwiseDp::PathwiseDp(const Graph& graph)
    : graph_(graph),
      payoffs_(graph.stages() * graph.payoff_rows(), kBatch),
      ahead_(graph.no_landing() + 1, kBatch),
      values_(count_of(graph.nodes()), kBatch) {}

double PathwiseDp::memory_bytes(const Graph& graph) {
  const double rows = 1.0 * graph.stages() * graph.payoff_rows() + count_of(graph.landings()) +
                      count_of(graph.nodes());
  return rows * kRowBytes;
}

void PathwiseDp::set_payoffs(int stage, Rows<const double> prices) {
  const Asset& asset = *graph_.problem().asset;
  const Rows<double> out =
      payoffs_.view().slice(stage * graph_.payoff_rows(), asset.payoff_count());
  asset.payoffs(stage, prices, out);
  if (!kernels::all_finite(out.all())) {
    throw std::runtime_error(
        fmt::format("the asset gave a payoff that is not finite at stage {}", stage));
  }
}

void PathwiseDp::charge_penalties(int stage, Rows<const double> penalties) {
  for (const Hop& hop : graph_.stage(stage).hops) {
    for (int k = 0; k < count_of(hop.modes); ++k) {
      const int landing = hop.first_landing + k;
      const std::span<const double> next = values_[graph_.landings()[landing].node];
      if (penalties.rows() == 0) {
        std::ranges::copy(next, ahead_[landing].begin());
      } else {
        kernels::subtract(next, penalties[landing], ahead_[landing]);
      }
    }
  }
}

void PathwiseDp::solve(Rows<const double> penalties, int first_stage) {
  for (int stage = graph_.stages() - 1; stage >= first_stage; --stage) {
    charge_penalties(stage, penalties);
    const GraphStage& layer = graph_.stage(stage);
    for (int node = layer.first_node; node < layer.first_node + layer.node_count; ++node) {
      best_value(graph_.nodes()[node], values_[node]);
    }
  }
}

void PathwiseDp::solve_smoothed(Rows<const double> penalties, double tau, Rows<double> flows) {
  shares_.reshape(count_of(graph_.arcs()), kBatch);
  for (int stage = graph_.stages() - 1; stage >= 0; --stage) {
    charge_penalties(stage, penalties);
    const GraphStage& layer = graph_.stage(stage);
    for (int index = layer.first_node; index < layer.first_node + layer.node_count; ++index) {
      const Node& node = graph_.nodes()[index];
      kernels::soft_best_arc(graph_.arcs(node), payoffs_, ahead_, tau, values_[index],
                             shares_.view().slice(node.first_arc, node.arc_count));
    }
  }

  std::ranges::fill(visits_.reshape(count_of(graph_.nodes()), kBatch).all(), 0.0);
  std::ranges::fill(visits_[0], 1.0);
  std::ranges::fill(flows.all(), 0.0);
  for (int index = 0; index < count_of(graph_.nodes()); ++index) {
    const Node& node = graph_.nodes()[index];
    for (int k = node.first_arc; k < node.first_arc + node.arc_count; ++k) {
      const Arc& arc = graph_.arcs()[k];
      if (arc.landing != graph_.no_landing()) {
        kernels::add_flow(visits_[index], shares_[k], flows[arc.landing], visits_[arc.next]);
      }
    }
  }
}

void PathwiseDp::look_ahead(const ValueFunction& values, const Curves& curves) {
  set_payoffs(curves.stage(), curves.spots());
  for (const Hop& hop : graph_.stage(curves.stage()).hops) {
    const Rows<double> out = ahead_.view().slice(hop.first_landing, count_of(hop.modes));
    values.expected(hop.to, hop.modes, curves, out);
    scale_by(out.all(), graph_.problem().discount[hop.to]);
  }
}

void PathwiseDp::best_value(const Node& node, std::span<double> out) const {
  kernels::best_arc(graph_.arcs(node), payoffs_, ahead_, out);
}

void PathwiseDp::arc_values(const Arc& arc, std::span<double> out) const {
  kernels::best_arc({&arc, 1}, payoffs_, ahead_, out);
}

const Arc& PathwiseDp::best_arc(const Node& node, int path) const {
  return *std::ranges::max_element(graph_.arcs(node), {},
                                   [&](const Arc& arc) { return arc_value(arc, path); });
}

}  // namespace pathwise
