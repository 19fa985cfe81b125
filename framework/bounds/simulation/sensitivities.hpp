// Checks the derivatives that a price model gives for deltas.
#pragma once

#include <cstdint>

#include "pathwise/problem.hpp"

namespace pathwise {

/// Tests a model's SpotSensitivity on one batch. Throws std::runtime_error if it leaves a number
/// unwritten, or is wrong where the answer is known: at stage 0, and for normal or lognormal
/// prices.
void check_sensitivities(const Problem& problem, std::uint64_t seed);

}  // namespace pathwise
