#include "host/wiring/memory.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "base/machine/available_memory.hpp"
#include "base/text/mistakes.hpp"
#include "bounds/evaluation/evaluator.hpp"
#include "bounds/simulation/simulated_paths.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/programs.hpp"

namespace pathwise {
namespace {

// The code and buffers of libraries, which are touched only as they are used.
constexpr double kProgramBytes = 30e6;
constexpr double kThreadBytes = 3e6;
// The memory of one number of the results, over all its copies on the way to JSON text.
constexpr double kBytesPerResult = 150;
constexpr double kProfileSeries = 12;
// The numbers per commodity, position and stage in the action map.
constexpr double kNumbersOfBands = 12;

double result_bytes(const WiredRun& run) {
  const Problem& problem = run.problem;
  const int positions = problem.state->most_usual_positions(problem);
  const double series = count_of(problem.asset->action_names()) + kProfileSeries +
                        (4 + kNumbersOfBands * positions) * problem.commodities + 1;
  const double market = (problem.commodities + 3.0) * problem.simulation.stages;
  return kBytesPerResult * (market + count_of(run.methods) * (series * problem.simulation.stages +
                                                              10.0 * count_of(problem.actions[0])));
}

struct MethodMemory {
  double fitting = 0;
  double evaluating = 0;
};

MethodMemory memory_of(const Method& method, const Graph& graph, int threads,
                       int evaluation_paths) {
  const MemoryUse* use = find_capability<MemoryUse>(method);
  const MemoryUse::Needs needs = use != nullptr ? use->needs(threads) : MemoryUse::Needs{};
  return {method.memory_bytes(),
          needs.thread_bytes + evaluation_memory_bytes(graph, *simulated_paths(graph.problem(), 0),
                                                       needs, threads, evaluation_paths)};
}

std::string remedy(const Problem& problem, int threads, bool fit_is_largest, bool has_room) {
  std::string advice = "lower ";
  if (fit_is_largest) {
    advice +=
        fmt::format("simulation.training_paths (now {}) or ", problem.simulation.training_paths);
  }
  if (threads > 1 && !(fit_is_largest && has_room)) {
    advice += fmt::format("--threads (now {}) or ", threads);
  }
  advice += fmt::format("simulation.stages (now {})", problem.simulation.stages);
  // A user can seldom change an asset's modes, but its nodes are a matter of choice.
  if (!fit_is_largest || problem.modes == 0) {
    advice += " or " + problem.state->size_setting();
  }
  return has_room ? advice : "raise the limit, and if need be " + advice;
}

}  // namespace

// What a fit has freed does not always go back to the system, so it is added to the evaluation.
double check_memory(const WiredRun& run, int threads, int evaluation_paths) {
  const AvailableMemory available = available_memory(threads);
  const int busy = busy_threads(*simulated_paths(run.problem, 0), threads,
                                std::max(evaluation_paths, run.problem.simulation.training_paths));
  const double held = available.held + kProgramBytes + busy * kThreadBytes + result_bytes(run);
  std::optional<Graph> graph;
  Mistakes mistakes;
  double peak = held;
  for (const WiredMethod& wired : run.methods) {
    // The estimates are made on graphs, so large ones must fit first.
    const double graphs = 2 * wired.problem->state->least_graph_bytes(*wired.problem);
    if (graph && &graph->problem() != wired.problem) {
      graph.reset();
    }
    if (!graph && (graphs < kProgramBytes || held + graphs <= available.bytes)) {
      graph.emplace(*wired.problem);
    }
    const auto [fitting, evaluating] =
        graph && wired.method ? memory_of(*wired.method, *graph, busy, evaluation_paths)
                              : MethodMemory{};
    const double intrinsic = graph ? graph->memory_bytes() + plan_memory_bytes(*graph) : 0;
    const double state = graph ? state_of(*graph).memory(*graph).shared : 0;
    const double needed = held + state + std::max({fitting + evaluating, graphs, intrinsic});
    peak = std::max(peak, needed);
    if (needed > available.bytes) {
      mistakes.add(fmt::format(
          "method {} needs {} {} of memory, but {} leaves {}; {}", in_quotes(wired.name),
          graph ? "about" : "at least", format_bytes(needed), available.source,
          format_bytes(available.bytes),
          remedy(*wired.problem, threads, fitting > evaluating, held < available.bytes)));
    }
  }
  mistakes.throw_if_any();
  return peak;
}

}  // namespace pathwise
