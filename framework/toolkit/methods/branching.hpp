// How much of the branching paths is held.
#pragma once

#include "pathwise/toolkit/methods.hpp"

namespace pathwise {

/// How many stages lie between two at which `count` paths are held.
int branching_stride(const Problem& problem, int count);

}  // namespace pathwise
