// Gaussian mixture reduction: replaces many parts by a few that give the same option prices.
#pragma once

#include "base/algebra/mixture.hpp"
#include "markets/jumps/tolerance.hpp"

namespace pathwise {

/// The result keeps the first four moments, and its probabilities add up to 1. Throws
/// std::domain_error if no mixture is found that meets `accuracy`.
Mixture reduced(Mixture law, const ReductionAccuracy& accuracy);

}  // namespace pathwise
