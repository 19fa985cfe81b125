#include "pathwise/toolkit/programs.hpp"

#include <fmt/core.h>

#include <limits>
#include <stdexcept>
#include <utility>

#include "toolkit/kernels/kernels.hpp"
#include "toolkit/programs/action_dp.hpp"
#include "toolkit/programs/inventory_dp.hpp"

namespace pathwise {

std::unique_ptr<PathwiseDp> PathwiseDp::make(const Graph& graph) {
  if (graph.has_inventory()) {
    return std::make_unique<InventoryDp>(graph);
  }
  return std::make_unique<ActionDp>(graph);
}

double PathwiseDp::memory_bytes(const Graph& graph) {
  const double own = graph.has_inventory() ? InventoryDp::rows(graph) : ActionDp::rows(graph);
  return (1.0 * graph.stages() * graph.payoff_rows() + own) * kRowBytes;
}

double PathwiseDp::smoothing_bytes(const Graph& graph) {
  return kRowBytes * (graph.has_inventory() ? InventoryDp::smoothing_rows(graph)
                                            : ActionDp::smoothing_rows(graph));
}

PathwiseDp::PathwiseDp(const Graph& graph)
    : graph_(graph), payoffs_(graph.stages() * graph.payoff_rows(), kBatch) {}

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

void PathwiseDp::look_ahead(const ValueFunction& values, const Curves& curves) {
  set_payoffs(curves.stage(), curves.spots());
  for (const Hop& hop : graph_.stage(curves.stage()).hops) {
    const Rows<double> out = ahead_of(hop);
    values.expected(hop.to, hop.modes, curves, out);
    scale_by(out.all(), graph_.problem().discount[hop.to]);
  }
}

Contest PathwiseDp::contest(int node, int path) const {
  const auto [first, count] = choices_at(node);
  Contest contest{first, first};
  double best = -std::numeric_limits<double>::infinity();
  double second = best;
  for (int choice = first; choice < first + count; ++choice) {
    const double value = choice_value(choice, path);
    if (value > best) {
      second = std::exchange(best, value);
      contest.second = std::exchange(contest.best, choice);
    } else if (value > second) {
      second = value;
      contest.second = choice;
    }
  }
  contest.gap = best - second;
  return contest;
}

}  // namespace pathwise
