// Today's forward prices, as a batch of paths.
#pragma once

#include "pathwise/toolkit/programs.hpp"

namespace pathwise {

/// Writes a row per commodity: on every path, the price for a delivery.
void write_forwards(const Problem& problem, int delivery, Rows<double> out);

}  // namespace pathwise
