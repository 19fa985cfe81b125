// Today's forward prices, as a batch of paths.
#pragma once

#include "pathwise/toolkit/programs.hpp"

namespace pathwise {

/// Writes today's forward prices for one delivery to every path, a row per commodity.
void write_forwards(const Problem& problem, int delivery, Rows<double> out);

/// Returns the curves of a stage if no forward price ever moves, with as many of `maturities` as
/// the horizon leaves. The view points into `storage`.
Curves unmoved_curves(const Problem& problem, int stage, int maturities, Matrix& storage);

}  // namespace pathwise
