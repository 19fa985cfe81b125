// Detects bounds that cross. No policy earns more than a dual bound, so if one seems to by more
// than noise, one of the bounds is wrong.
#pragma once

#include <vector>

#include "base/json/json.hpp"

namespace pathwise {

/// Marks as failed the methods of a run whose bounds cross, and removes their bounds. Returns their
/// indices.
std::vector<int> withhold_crossed_bounds(Json& methods);

}  // namespace pathwise
