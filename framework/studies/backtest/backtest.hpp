// Runs one method's policy through real prices, refitting and hedging as it goes.
#pragma once

#include <functional>
#include <memory>

#include "base/json/json_fwd.hpp"
#include "markets/model/later_start.hpp"
#include "state/problem/rest_of_asset.hpp"
#include "studies/backtest/backtest_inputs.hpp"
#include "studies/valuation/valuation.hpp"

namespace pathwise {

/// Where a refit begins.
struct Restart {
  int stage = 0;
  AssetState state;
  LaterStart market;
};

/// What a backtest needs of the host.
struct BacktestServices {
  /// Calibrates the model again, and builds the method for the rest of the horizon.
  std::function<std::shared_ptr<const BuiltMethod>(const Restart&, const FitSettings&)> rebuild;
  /// After each refit it gets what resume_backtest() takes. It may be empty.
  std::function<void(const Json& checkpoint)> save;
  Monitor monitor;
};

// These return the method's `backtest`, as Ledger::json() has it, with the number of `refits`. A
// refit that fails leaves the fit before it in use, and is told to `monitor.warn`. They pass on
// what a policy throws.

Json run_backtest(const BacktestInputs& inputs, const ValuationSettings& settings,
                  const BacktestServices& services, FittedPolicy first_fit);
Json resume_backtest(const BacktestInputs& inputs, const ValuationSettings& settings,
                     const BacktestServices& services, const Json& checkpoint);

}  // namespace pathwise
