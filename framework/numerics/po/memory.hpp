// What the pathwise optimization methods hold.
#pragma once

#include "numerics/graph.hpp"
#include "numerics/po/settings.hpp"

namespace pathwise {

/// Of a PathwiseProblem with its Incumbent, and of so many passes of minimize_smoothed().
double pathwise_memory_bytes(const Graph& graph, const PathwiseSettings& settings, int passes);

/// What its threads add. Their dynamic programs make way for the evaluation's, and do not count.
MemoryUse::Needs pathwise_needs(const Graph& graph, const PathwiseSettings& settings, int passes,
                                int threads);

}  // namespace pathwise
