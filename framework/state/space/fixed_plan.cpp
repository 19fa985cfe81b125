#include "state/space/fixed_plan.hpp"

#include <algorithm>

#include "state/space/state_space.hpp"

namespace pathwise {

void write_forwards(const Problem& problem, int delivery, Rows<double> out) {
  for (int commodity = 0; commodity < problem.commodities; ++commodity) {
    std::ranges::fill(out[commodity], problem.prices->initial_forward(commodity, delivery));
  }
}

Curves unmoved_curves(const Problem& problem, int stage, int maturities, Matrix& storage) {
  const int count = std::min(maturities, problem.simulation.stages - stage);
  const WritableCurves curves(stage, problem.commodities,
                              storage.reshape(count * problem.commodities, kBatch));
  for (int delivery = stage; delivery < stage + count; ++delivery) {
    write_forwards(problem, delivery, curves.forwards(delivery));
  }
  return curves;
}

Plan best_plan(const Graph& graph, const StopCheck& check_stop) {
  const auto program = PathwiseDp::make(graph);
  Matrix forwards(graph.problem().commodities, kBatch);
  for (int stage = 0; stage < graph.stages(); ++stage) {
    write_forwards(graph.problem(), stage, forwards);
    program->set_payoffs(stage, forwards);
  }
  return state_of(graph).best_plan(graph, *program, check_stop);
}

double plan_memory_bytes(const Graph& graph) {
  const double estimates = count_of(graph.arcs()) + count_of(graph.nodes()) + 3.0 * graph.stages();
  return PathwiseDp::memory_bytes(graph) + estimates * sizeof(double) +
         state_of(graph).memory(graph).plan;
}

}  // namespace pathwise
