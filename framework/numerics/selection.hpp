// Picks the functions that explain most, from more than a fit can afford.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "numerics/sample_moments.hpp"

namespace pathwise {

/// Forward selection for all targets together. Gives at most `most` indices in order, among them
/// always 0, which is the constant. The first `given` functions come before any others.
std::vector<int> select_functions(const SampleMoments& moments, int most, int given = 1);

/// Functions are chosen on `count` of the `targets`, evenly spread. This gives the one at `place`.
inline int spread_target(int place, int count, int targets) {
  return static_cast<int>(std::int64_t{place} * (targets - 1) / std::max(count - 1, 1));
}

}  // namespace pathwise
