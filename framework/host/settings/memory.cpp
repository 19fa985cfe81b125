#include "host/settings/memory.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/evaluation/evaluation.hpp"
#include "readers/mistakes.hpp"

namespace pathwise {
namespace {

// The program, its libraries and the settings.
constexpr double kProgramBytes = 30e6;

double graph_bytes(const Problem& problem) {
  double actions = 0;
  for (const std::vector<Action>& of_stage : problem.actions) {
    actions += of_stage.size();
  }
  return actions * sizeof(Action);
}

}  // namespace

double check_memory(const WiredRun& run, int threads) {
  const AvailableMemory available = available_memory(threads);
  const double held = kProgramBytes + graph_bytes(run.problem);
  const double evaluating = evaluation_memory_bytes(run.problem, threads);
  const Simulation& simulation = run.problem.simulation;
  Mistakes mistakes;
  double peak = held + evaluating;
  for (const WiredMethod& wired : run.methods) {
    const double fitting = wired.method ? wired.method->memory_bytes() : 0;
    const double needed = held + std::max(evaluating, fitting);
    peak = std::max(peak, needed);
    if (needed <= available.bytes) {
      continue;
    }
    const std::string remedy =
        held + evaluating > available.bytes
            ? fmt::format("raise the limit, or lower --threads (now {})", threads)
            : fmt::format("lower simulation.training_paths (now {})", simulation.training_paths);
    mistakes.add(fmt::format(
        "method {} needs about {} of memory, but {} leaves {}; {} or simulation.stages (now {})",
        in_quotes(wired.name), format_bytes(needed), available.source,
        format_bytes(available.bytes), remedy, simulation.stages));
  }
  mistakes.throw_if_any();
  return peak;
}

std::string format_bytes(double bytes) {
  if (bytes >= 1e12) {
    return fmt::format("{:.1f} TB", bytes / 1e12);
  }
  return bytes >= 1e9 ? fmt::format("{:.1f} GB", bytes / 1e9)
                      : fmt::format("{:.0f} MB", bytes / 1e6);
}

}  // namespace pathwise
