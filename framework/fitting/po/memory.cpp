#include "pathwise/toolkit/po.hpp"

#include <algorithm>
#include <cmath>

#include "base/algebra/descent.hpp"
#include "fitting/po/gradient_sums.hpp"
#include "pathwise/toolkit/expectations.hpp"

namespace pathwise {
namespace {

int shards_for(int paths) { return Shards(batches_for(paths), PathwiseProblem::kShards).count(); }

}  // namespace

double pathwise_memory_bytes(const Graph& graph, const PathwiseSettings& settings, int passes) {
  const Problem& problem = settings.problem;
  const Basis& basis = *settings.basis;
  const int paths = problem.simulation.training_paths;
  const double weights = LinearValues::memory_bytes(graph, basis);
  const double node_values = kRowBytes * batches_for(paths) * count_of(graph.nodes());
  const double slopes = (shards_for(paths) + 2) * GradientSums::memory_bytes(graph, basis);
  const double smoothing =
      passes == 0 ? 0 : slopes + 2 * std::min(passes, Descent::kHistory) * weights;
  const double validation =
      settings.validate ? path_memory_bytes(problem, settings.validation_paths(), basis) : 0;
  return lsm_memory_bytes(graph, basis) + Coordinates::memory_bytes(graph, basis) + 10 * weights +
         node_values + smoothing + validation;
}

MemoryUse::Needs pathwise_needs(const Graph& graph, const PathwiseSettings& settings, int passes,
                                int threads) {
  const double smoothing =
      passes == 0 ? 0 : PathwiseDp::smoothing_bytes(graph) + graph.landing_count() * kRowBytes;
  const double factorisation =
      8 * std::pow(largest_size(settings.problem, *settings.basis), 2) * sizeof(double);
  const int smoothers = std::min(threads, shards_for(settings.problem.simulation.training_paths));
  return {.thread_bytes = smoothers * smoothing + std::min(threads, graph.stages()) * factorisation,
          .policy = false};
}

}  // namespace pathwise
