// No policy earns more than a dual bound. If one seems to, beyond noise, a bound is false.
#pragma once

#include <vector>

#include "base/json/json.hpp"

namespace pathwise {

/// Fails those of a run's methods whose bounds cross, and takes their bounds away. Returns their
/// indices.
std::vector<int> withhold_crossed_bounds(Json& methods);

}  // namespace pathwise
