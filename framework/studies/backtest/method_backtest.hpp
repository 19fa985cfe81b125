// Adds a backtest to a method's result.
#pragma once

#include <string>

#include "studies/backtest/backtest.hpp"

namespace pathwise {

// Both return the method's JSON. A backtest that fails becomes the method's error. They throw only
// Interrupted, and what `services.save` throws.

/// `method` is what method_json() gave. `services.save` gets what resume_backtest_of() takes.
std::string add_backtest(const std::string& method, FittedPolicy policy,
                         const BacktestInputs& inputs, const ValuationSettings& settings,
                         BacktestServices services);

std::string resume_backtest_of(const std::string& unfinished, const BacktestInputs& inputs,
                               const ValuationSettings& settings, BacktestServices services);

}  // namespace pathwise
