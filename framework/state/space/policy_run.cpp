#include "state/space/policy_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "base/kernels/unwritten.hpp"

namespace pathwise {

double PolicyRun::memory_bytes(const Graph& graph, bool has_policy) {
  return 1.0 * graph.stages() * kBatch * sizeof(GridPoint) +
         (has_policy ? graph.most_estimates() * kRowBytes : 0);
}

PolicyRun::PolicyRun(const Graph& graph, const Policy* policy, const Penalties* control)
    : graph_(graph),
      policy_(policy),
      control_(control),
      estimates_(policy != nullptr ? graph.most_estimates() : 0, kBatch),
      landings_(graph.stages(), kBatch) {}

void PolicyRun::refuse_nan(int stage) {
  throw std::runtime_error(
      fmt::format("the policy gave NaN at stage {}, or left a row unwritten", stage));
}

std::span<const Decision> PolicyRun::step(const Curves& curves, Rows<const double> payoffs) {
  const int stage = curves.stage();
  if (stage == 0) {
    cash_flows_.fill(0);
  }
  if (policy_ != nullptr && graph_.estimates(stage) > 0 && needs_estimates(stage)) {
    policy_->action_values(curves,
                           mark_unwritten(estimates_.reshape(graph_.estimates(stage), kBatch)));
  }
  for (int path = 0; path < kBatch; ++path) {
    const Outcome outcome = decide(stage, payoffs, path);
    decisions_[path] = outcome.decision;
    cash_flows_[path] += outcome.reward;
    landings_[stage][path] = outcome.landing;
  }
  return decisions_;
}

void PolicyRun::paid_penalties(std::span<double> out) const {
  std::ranges::fill(out, 0.0);
  for (int stage = 0; stage < graph_.stages() && control_ != nullptr; ++stage) {
    for (int path = 0; path < kBatch; ++path) {
      if (const GridPoint& landing = landings_[stage][path]; landing.node != graph_.no_landing()) {
        out[path] += landing.interpolate([&](int row) { return control_->rows()[row][path]; });
      }
    }
  }
}

}  // namespace pathwise
