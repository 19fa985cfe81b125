// Runs the price engine over the steps of a history, so that its prices can be compared with the
// real ones.
#pragma once

#include <functional>

#include "data/history/past_steps.hpp"
#include "markets/model/factor_engine.hpp"

namespace pathwise {

/// Calls `visit` for each step in turn, with a row of kBatch prices per commodity. `expected` has
/// each step's mean price. The random numbers are always the same.
void simulate_history(const PastSteps& steps, const ForwardCurves& expected,
                      FactorParameters parameters,
                      const std::function<void(int step, Rows<const double> prices)>& visit);

}  // namespace pathwise
