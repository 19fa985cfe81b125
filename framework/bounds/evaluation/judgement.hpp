// Turns a sample's sums into bounds, or withholds them if the sample does not support them.
#pragma once

#include <cstdint>

#include "bounds/evaluation/tally.hpp"

namespace pathwise {

/// Returns the bounds and the penalty check, or the reason why the bounds are withheld.
Evaluation judge(const Graph& graph, const PathSource& source, const Fit& fit, const Tally& tally,
                 std::uint64_t seed);

}  // namespace pathwise
