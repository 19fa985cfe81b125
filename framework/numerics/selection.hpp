// Picks the functions that explain most, from more than a fit can afford.
#pragma once

#include <vector>

#include "numerics/sample_moments.hpp"

namespace pathwise {

/// Forward selection for all targets together. Gives at most `most` indices in order, among them
/// always 0, which is the constant. The first `given` functions come before any others.
std::vector<int> select_functions(const SampleMoments& moments, int most, int given = 1);

}  // namespace pathwise
