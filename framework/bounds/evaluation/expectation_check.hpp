// Compares the expectations that a value function claims with its mean over fresh steps.
//
// The test of the penalties sees one step from each state, whose noise hides an error of 0.1%. This
// takes many evenly spread steps from a few states, which is sharper by far at the same cost.
#pragma once

#include <cmath>
#include <cstdint>

#include "bounds/evaluation/evaluation.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// Whether a value function of the fit claims exact expectations.
bool claims_expectations(const Fit& fit);

/// Tests those. It starts with the work of about so many `paths`. Stages that look suspect get up
/// to 64 times that, as far as `spare_paths` go.
PenaltyCheck check_expectations(const Graph& graph, const Fit& fit, std::uint64_t seed,
                                Context& context, double paths, double spare_paths = HUGE_VAL);

}  // namespace pathwise
