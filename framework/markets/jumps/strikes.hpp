// The strikes at which two mixtures' options are compared.
#pragma once

#include <vector>

#include "markets/jumps/likeness.hpp"

namespace pathwise {

/// In rising order, and so close together that the prices of options on the parts are smooth
/// between them. Each distance is a power of two, and divides the strikes at its ends. Empty if it
/// would take more than `most`. The parts are in the order of their means.
std::vector<double> resolving_strikes(Parts parts, const Tolerance& tolerance, int most);

}  // namespace pathwise
