// Estimates of the memory that training paths take.
#include <algorithm>

#include "pathwise/sampling.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/methods.hpp"

namespace pathwise {

double path_memory_bytes(const Problem& problem, int paths, int maturities) {
  const double stages = problem.simulation.stages;
  const double window = std::min<double>(maturities, stages);
  const double contracts = problem.commodities * (window * stages - window * (window - 1) / 2);
  return contracts * batches_for(paths) * kBatch * sizeof(double);
}

double branching_thread_bytes(const Graph& graph) {
  const Problem& problem = graph.problem();
  const auto* model = find_capability<SingleStep>(*problem.prices);
  const double shocks = problem.prices->shocks();
  const double paths = model != nullptr ? 2.0 * model->state_size()
                                        : graph.stages() * (shocks + problem.commodities);
  return (paths + problem.longest_action * (20 * shocks + 4.0 * graph.width())) * kRowBytes;
}

double branching_memory_bytes(const Graph& graph, int paths) {
  return graph.memory_bytes() + BranchingPaths::stored_bytes(graph.problem(), paths);
}

}  // namespace pathwise
