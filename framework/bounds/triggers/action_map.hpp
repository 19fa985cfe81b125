// The action map: the spot prices at which a policy's decision changes (its trigger prices), if the
// forward curve moves with the spot price.
#pragma once

#include <cstdint>
#include <vector>

#include "bounds/behaviour/behaviour.hpp"
#include "pathwise/method.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

/// Returns bands for each stage, commodity and usual position of `profile`. There are none for a
/// fixed plan or a certain price. Throws std::runtime_error if the fit gives a non-finite number.
std::vector<ActionBands> map_actions(const Problem& problem, const Fit& fit, const Profile& profile,
                                     std::uint64_t seed, Context& context);

}  // namespace pathwise
