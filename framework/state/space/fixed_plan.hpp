// Prices that are known in advance, such as today's forward prices, as a batch of paths.
#pragma once

#include <functional>

#include "pathwise/toolkit/programs.hpp"

namespace pathwise {

using KnownPrices = std::function<double(int commodity, int delivery)>;

/// Today's forward prices.
KnownPrices forwards_of(const Problem& problem);

/// Writes today's forward prices for one delivery to every path, a row per commodity.
void write_forwards(const Problem& problem, int delivery, Rows<double> out);

/// Returns the curves of a stage if no forward price ever moves, with as many of `maturities` as
/// the horizon leaves. The view points into `storage`.
Curves unmoved_curves(const Problem& problem, int stage, int maturities, Matrix& storage);
/// The same, with other prices than today's.
Curves known_curves(const Problem& problem, const KnownPrices& price, int stage, int maturities,
                    Matrix& storage);

/// As best_plan() in programs.hpp, on other prices than today's.
Plan best_plan_on(const Graph& graph, const KnownPrices& price, const StopCheck& check_stop = {});

}  // namespace pathwise
