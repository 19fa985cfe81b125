#include "pathwise/toolkit/programs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "base/kernels/kernels.hpp"
#include "base/kernels/unwritten.hpp"

namespace pathwise {
namespace {

void discounted_expectation(const Problem& problem, const ValueFunction& values, int stage,
                            std::span<const int> modes, const Curves& curves, Rows<double> out) {
  values.expected(stage, modes, curves, mark_unwritten(out));
  scale_by(out.all(), problem.discount[stage]);
  if (!kernels::all_finite(out.all())) {
    throw std::runtime_error(
        fmt::format("the value function of stage {}, seen from stage {}, is NaN or infinite, or it "
                    "or its basis leaves a number unwritten",
                    stage, curves.stage()));
  }
}

}  // namespace

Penalties::Penalties(const Graph& graph)
    : graph_(graph), penalties_(graph.landing_count(), kBatch), arrivals_(graph.stages()) {
  for (int landing = 0; landing < graph.landing_count(); ++landing) {
    const int node = graph.landings()[landing].node;
    const int stage = graph.nodes()[node].stage;
    const std::vector<int>& free = graph.stage(stage).free_nodes;
    arrivals_[stage].emplace_back(landing, std::ranges::lower_bound(free, node) - free.begin());
  }
}

double Penalties::memory_bytes(const Graph& graph) {
  return graph.landing_count() * (kRowBytes + 4 * sizeof(int)) + graph.width() * kRowBytes;
}

void Penalties::observe(const ValueFunction& values, const Curves& curves) {
  const int stage = curves.stage();
  const GraphStage& layer = graph_.stage(stage);
  if (!layer.free_modes.empty()) {
    discounted_expectation(graph_.problem(), values, stage, layer.free_modes, curves,
                           realised_.reshape(count_of(layer.free_modes), kBatch));
    for (const auto& [landing, row] : arrivals_[stage]) {
      kernels::subtract(realised_[row], penalties_[landing], penalties_[landing]);
    }
  }
  expect(values, curves);
}

void Penalties::expect(const ValueFunction& values, const Curves& curves) {
  for (const Hop& hop : graph_.stage(curves.stage()).hops) {
    discounted_expectation(graph_.problem(), values, hop.to, hop.modes, curves,
                           penalties_.view().slice(hop.first_landing, count_of(hop.modes)));
  }
}

}  // namespace pathwise
