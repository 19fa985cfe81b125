// Checks the derivatives that a price model gives for deltas.
#pragma once

#include <cstdint>

#include "pathwise/problem.hpp"

namespace pathwise {

/// Throws std::runtime_error if, on one batch, a model's SpotSensitivity leaves a number unwritten,
/// or differs from what is known exactly: today, and for prices that it calls normal or lognormal.
void check_sensitivities(const Problem& problem, std::uint64_t seed);

}  // namespace pathwise
