// Today's forward prices, as a batch of paths.
#pragma once

#include "pathwise/toolkit/programs.hpp"

namespace pathwise {

/// Writes a row per commodity: on every path, the price for a delivery.
void write_forwards(const Problem& problem, int delivery, Rows<double> out);

/// The curves of a stage if no forward price ever moves, with as many of `maturities` as the
/// horizon leaves. They are held in `storage`.
Curves unmoved_curves(const Problem& problem, int stage, int maturities, Matrix& storage);

}  // namespace pathwise
