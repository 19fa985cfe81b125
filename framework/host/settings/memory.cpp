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
  if (!fit_is_largest) {
    advice += fmt::format(" or the asset's number of modes (now {})", problem.modes);
  }
  return has_room ? advice : "raise the limit, and if need be " + advice;
}

}  // namespace

double check_memory(const WiredRun& run, int threads) {
  const AvailableMemory available = available_memory(threads);
  const double held = kProgramBytes + graph_bytes(run.problem);
  const double evaluating = evaluation_memory_bytes(run.problem, threads, 50000);
  Mistakes mistakes;
  double peak = held + evaluating;
  for (const WiredMethod& wired : run.methods) {
    const double fitting = wired.method ? wired.method->memory_bytes() : 0;
    const double needed = held + std::max(evaluating, fitting);
    peak = std::max(peak, needed);
    if (needed <= available.bytes) {
      continue;
    }
    mistakes.add(fmt::format(
        "method {} needs about {} of memory, but {} leaves {}; {}", in_quotes(wired.name),
        format_bytes(needed), available.source, format_bytes(available.bytes),
        remedy(run.problem, threads, fitting > evaluating, held < available.bytes)));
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
