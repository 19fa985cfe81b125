#include "toolkit/methods/branching.hpp"

#include <algorithm>
#include <cmath>

#include "pathwise/dynamics.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

double bytes_of_all_states(const Problem& problem, int count) {
  const auto* model = find_capability<SingleStep>(*problem.prices);
  return model == nullptr ? 0
                          : 1.0 * problem.simulation.stages * model->state_size() *
                                batches_for(count) * kRowBytes;
}

}  // namespace

int branching_stride(const Problem& problem, int count) {
  constexpr double kUsualBytes = 3e8;  // About the most that is held, unless a state is large.
  constexpr double kLongest = 64;
  return static_cast<int>(
      std::clamp(std::ceil(bytes_of_all_states(problem, count) / kUsualBytes), 1.0, kLongest));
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
  const Problem& problem = graph.problem();
  return graph.memory_bytes() +
         bytes_of_all_states(problem, paths) / branching_stride(problem, paths);
}

}  // namespace pathwise
