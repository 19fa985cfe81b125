// The spot prices at which a policy's decision changes, if the forward curve moves with them.
#pragma once

#include <cstdint>
#include <vector>

#include "bounds/behaviour/behaviour.hpp"
#include "pathwise/method.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

/// By stage, commodity and usual position of `profile`. A fixed plan has none, nor has a price that
/// is certain. Throws std::runtime_error if the fit gives a number that is not finite.
std::vector<ActionBands> map_actions(const Problem& problem, const Fit& fit, const Profile& profile,
                                     std::uint64_t seed, Context& context);

}  // namespace pathwise
