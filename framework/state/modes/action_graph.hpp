// Lays out modes and listed actions as a graph.
#pragma once

#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// The number of actions over all stages.
double action_count(const Problem& problem);

GraphLayout lay_out_actions(const Problem& problem);

}  // namespace pathwise
