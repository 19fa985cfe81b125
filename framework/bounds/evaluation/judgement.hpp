// Decides whether a sample supports the bounds that were measured on it.
#pragma once

#include <cstdint>

#include "bounds/evaluation/tally.hpp"

namespace pathwise {

/// Gives the bounds and the penalty check, or the cause for which the bounds are withheld.
Evaluation judge(const Graph& graph, const PathSource& source, const Fit& fit, const Tally& tally,
                 std::uint64_t seed);

}  // namespace pathwise
