// Regress-later least squares Monte Carlo, which is also where other methods start.
#include <utility>

#include "pathwise/toolkit/expectations.hpp"

namespace pathwise {

std::shared_ptr<LinearValues> fit_lsm(const Graph& graph, const std::shared_ptr<const Basis>& basis,
                                      const Paths& paths, Context& context, const LsmSteps& steps) {
  auto values = std::make_shared<LinearValues>(graph, basis);
  Pool<PathwiseDp> programs([&] { return PathwiseDp::make(graph); });
  MomentEstimator estimator(context);
  for (int stage = graph.stages() - 1; stage > 0; --stage) {
    const auto fill = [&](const SampleBatch& batch) {
      const Curves curves = paths.curves(batch.batch, stage);
      basis->evaluate(stage, curves, batch.functions);
      bellman_values(graph, *values, curves, *programs.borrow(), batch.targets);
      if (steps.adjust) {
        steps.adjust(curves, batch);
      }
    };
    if (const int nodes = count_of(graph.stage(stage).free_nodes); nodes > 0) {
      context.progress("regressing", 1 - 1.0 * stage / graph.stages());
      SampleMoments moments = estimator.estimate(paths.count(), basis->size(stage), nodes, fill);
      values->weights(stage) =
          steps.solve ? steps.solve(stage, std::move(moments)) : regress(moments);
    }
  }
  return values;
}

void bellman_values(const Graph& graph, const ValueFunction& values, const Curves& curves,
                    PathwiseDp& program, Rows<double> out) {
  program.set_continuation_values(values, curves);
  program.best_values(curves.stage(), out);
  scale_by(out.all(), 1 / graph.problem().discount[curves.stage()]);
}

double lsm_memory_bytes(const Graph& graph, const Basis& basis) {
  const Problem& problem = graph.problem();
  const int paths = problem.simulation.training_paths;
  return graph.memory_bytes() + path_memory_bytes(problem, paths, basis) +
         MomentEstimator::memory_bytes(paths, largest_size(problem, basis), graph.width()) +
         LinearValues::memory_bytes(graph, basis);
}

}  // namespace pathwise
