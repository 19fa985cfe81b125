#include "numerics/lsm.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "numerics/parallel.hpp"
#include "numerics/regression.hpp"
#include "pathwise/sampling.hpp"

namespace pathwise {

std::shared_ptr<LinearValues> fit_lsm(const Graph& graph, const std::shared_ptr<const Basis>& basis,
                                      const Paths& paths, Context& context) {
  auto values = std::make_shared<LinearValues>(graph, basis);
  Pool<PathwiseDp> programs([&] { return PathwiseDp::make(graph); });
  MomentEstimator estimator(context);
  for (int stage = graph.stages() - 1; stage > 0; --stage) {
    const int nodes = count_of(graph.stage(stage).free_nodes);
    if (nodes == 0) {
      continue;
    }
    context.progress("regressing", 1 - 1.0 * stage / graph.stages());
    values->weights(stage) = regress(
        estimator.estimate(paths.count(), basis->size(stage), nodes, [&](const SampleBatch& batch) {
          const Curves curves = paths.curves(batch.batch, stage);
          basis->evaluate(stage, curves, batch.functions);
          bellman_values(graph, *values, curves, *programs.borrow(), batch.targets);
        }));
  }
  return values;
}

void bellman_values(const Graph& graph, const ValueFunction& values, const Curves& curves,
                    PathwiseDp& program, Rows<double> out) {
  program.look_ahead(values, curves);
  program.best_values(curves.stage(), out);
  scale_by(out.all(), 1 / graph.problem().discount[curves.stage()]);
}

Option basis_option() {
  return Option::basis("basis", "The functions that approximate the value.")
      .or_default("polynomial");
}

int largest_size(const Problem& problem, const Basis& basis) {
  int largest = 0;
  for (int stage = 1; stage < problem.simulation.stages; ++stage) {
    largest = std::max(largest, basis.size(stage));
  }
  return largest;
}

std::shared_ptr<const Basis> basis_for_values(const Setup& setup) {
  std::shared_ptr<const Basis> basis = setup.basis("basis");
  const int functions = largest_size(setup.problem(), *basis);
  if (setup.simulation().training_paths < functions) {
    throw setup.options()["basis"].error(fmt::format(
        R"(has {} functions, but "simulation.training_paths" is {}; a regression needs more )"
        "paths than functions, and a good one a hundred times as many",
        functions, setup.simulation().training_paths));
  }
  return basis;
}

std::shared_ptr<const Basis> checked_basis(const Setup& setup) {
  if (find_capability<ValuesOnly>(*setup.basis("basis")) != nullptr) {
    throw setup.options()["basis"].error(fmt::format(
        R"(has values only, but "{}" needs their expectations. The method "nested_lsm" can take it)",
        setup.options()["plugin"].text));
  }
  return basis_for_values(setup);
}

void require_training_paths(const Setup& setup) {
  constexpr int kFewestPaths = 100;
  if (setup.simulation().training_paths < kFewestPaths) {
    throw setup.options().error(
        fmt::format(R"(needs at least {} paths to fit its basis functions, but )"
                    R"("simulation.training_paths" is {})",
                    kFewestPaths, setup.simulation().training_paths));
  }
}

double path_memory_bytes(const Problem& problem, int paths, int maturities) {
  const double stages = problem.simulation.stages;
  const double window = std::min<double>(maturities, stages);
  const double contracts = problem.commodities * (window * stages - window * (window - 1) / 2);
  return contracts * batches_for(paths) * kBatch * sizeof(double);
}

double lsm_memory_bytes(const Graph& graph, const Basis& basis) {
  const Problem& problem = graph.problem();
  const int paths = problem.simulation.training_paths;
  return graph.memory_bytes() + path_memory_bytes(problem, paths, maturities_for(problem, basis)) +
         MomentEstimator::memory_bytes(paths, largest_size(problem, basis), graph.width()) +
         LinearValues::memory_bytes(graph, basis);
}

}  // namespace pathwise
