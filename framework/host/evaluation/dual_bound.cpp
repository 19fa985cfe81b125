#include "host/evaluation/dual_bound.hpp"

#include <algorithm>

#include "host/simulation/simulator.hpp"
#include "toolkit/graph/trades.hpp"
#include "toolkit/programs/exact_plan.hpp"

namespace pathwise {
namespace {

enum class Route {
  program,  // Every plan goes from node to node.
  exact,    // There is one path, and no surprise to charge for.
  lifted
};

Route route_for(const Graph& graph) {
  if (!graph.has_inventory() || trades_of(graph, 0).resolution().step > 0) {
    return Route::program;
  }
  return shock_rows(graph.problem()) == 0 ? Route::exact : Route::lifted;
}

}  // namespace

DualBound::DualBound(const Graph& graph) : graph_(graph) {
  if (route_for(graph) == Route::lifted) {
    between_nodes_.emplace(graph);
  }
}

double DualBound::memory_bytes(const Graph& graph, int threads) {
  const Route route = route_for(graph);
  return route == Route::lifted  ? UpperBound::memory_bytes(graph, threads)
         : route == Route::exact ? exact_plan_bytes(graph)
                                 : 0;
}

void DualBound::solve(PathwiseDp& program, Rows<const double> penalties,
                      std::span<double> out) const {
  if (between_nodes_) {
    between_nodes_->solve(program.payoffs(), penalties, out);
  } else if (route_for(graph_) == Route::exact) {
    std::ranges::fill(out, exact_plan(graph_, program.payoffs(), 0).bound);
  } else {
    std::ranges::copy(program.solve(penalties), out.begin());
  }
}

}  // namespace pathwise
