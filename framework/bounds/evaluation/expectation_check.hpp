// Tests the expectations that a value function claims against its mean over inner samples.
//
// The penalty check sees one step from each state, and its noise hides an error of 0.1%. This test
// takes many quasi-random steps from a few states, which is far more precise at the same cost.
#pragma once

#include <cmath>
#include <cstdint>

#include "bounds/evaluation/evaluation.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// Whether a value function of the fit claims exact expectations.
bool claims_expectations(const Fit& fit);

/// Tests those expectations. The first round costs about as much as evaluating `paths` paths.
/// Stages that look suspect get up to 64 times that, as long as `spare_paths` last.
PenaltyCheck check_expectations(const Graph& graph, const Fit& fit, std::uint64_t seed,
                                Context& context, double paths, double spare_paths = HUGE_VAL);

}  // namespace pathwise
