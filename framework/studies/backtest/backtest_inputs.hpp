// What the backtests of a run's methods share.
#pragma once

#include <string>
#include <vector>

#include "markets/real/real_prices.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "studies/backtest/backtest_settings.hpp"

namespace pathwise {

/// What the results say of the real prices.
struct RealOutcome {
  std::vector<std::vector<double>> spots;  ///< By commodity, then stage: the price that was paid.
  double foresight = 0;  ///< The most that any plan earns on them, without hedges.
};

/// It refers to the run's calendar.
struct BacktestInputs {
  /// `setup` has the settings of the problem's price model. Throws InputError.
  BacktestInputs(const Value& table, const Setup& setup, const Problem& problem,
                 const StopCheck& check_stop);

  BacktestSettings settings;
  RealPrices prices;
  std::vector<std::string> commodities;
  double stages_per_year;
  std::vector<double> discount;
  RealOutcome outcome;
};

}  // namespace pathwise
