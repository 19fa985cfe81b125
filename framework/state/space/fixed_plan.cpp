#include "state/space/fixed_plan.hpp"

#include <algorithm>

#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

void write_known(const KnownPrices& price, int delivery, Rows<double> out) {
  for (int commodity = 0; commodity < out.rows(); ++commodity) {
    std::ranges::fill(out[commodity], price(commodity, delivery));
  }
}

}  // namespace

KnownPrices forwards_of(const Problem& problem) {
  return std::bind_front(&PriceModel::initial_forward, problem.prices);
}

void write_forwards(const Problem& problem, int delivery, Rows<double> out) {
  write_known(forwards_of(problem), delivery, out.slice(0, problem.commodities));
}

Curves unmoved_curves(const Problem& problem, int stage, int maturities, Matrix& storage) {
  return known_curves(problem, forwards_of(problem), stage, maturities, storage);
}

Curves known_curves(const Problem& problem, const KnownPrices& price, int stage, int maturities,
                    Matrix& storage) {
  const int count = std::min(maturities, problem.simulation.stages - stage);
  const WritableCurves curves(stage, problem.commodities,
                              storage.reshape(count * problem.commodities, kBatch));
  for (int delivery = stage; delivery < stage + count; ++delivery) {
    write_known(price, delivery, curves.forwards(delivery));
  }
  return curves;
}

Plan best_plan(const Graph& graph, const StopCheck& check_stop) {
  return best_plan_on(graph, forwards_of(graph.problem()), check_stop);
}

Plan best_plan_on(const Graph& graph, const KnownPrices& price, const StopCheck& check_stop) {
  const auto program = PathwiseDp::make(graph);
  Matrix prices(graph.problem().commodities, kBatch);
  for (int stage = 0; stage < graph.stages(); ++stage) {
    write_known(price, stage, prices);
    program->set_payoffs(stage, prices);
  }
  return state_of(graph).best_plan(graph, *program, check_stop);
}

double plan_memory_bytes(const Graph& graph) {
  const double estimates = count_of(graph.arcs()) + count_of(graph.nodes()) + 3.0 * graph.stages();
  return PathwiseDp::memory_bytes(graph) + estimates * sizeof(double) +
         state_of(graph).memory(graph).plan;
}

}  // namespace pathwise
