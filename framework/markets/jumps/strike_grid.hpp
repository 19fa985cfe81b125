// The adaptive grid of strikes at which two mixtures' option prices are compared.
#pragma once

#include <vector>

#include "markets/jumps/tolerance.hpp"

namespace pathwise {

/// Gives rising strikes, so close that option prices are smooth between them, or none if that takes
/// more than `most`. Each distance is a power of two, and divides the strikes at its ends. The
/// parts must be sorted by their means.
std::vector<double> resolving_strikes(Parts parts, const MixtureTolerance& tolerance, int most);

}  // namespace pathwise
