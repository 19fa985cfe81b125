// What the backtests of a run's methods share.
#pragma once

#include <string>
#include <vector>

#include "base/json/json_fwd.hpp"
#include "markets/real/real_prices.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "studies/backtest/backtest_settings.hpp"

namespace pathwise {

struct BacktestInputs {
  /// `setup` has the settings of the problem's price model. Throws InputError.
  BacktestInputs(const Value& table, const Setup& setup, const Problem& problem,
                 const StopCheck& check_stop);

  /// The run's `backtest`: `foresight`, and the real `spot` prices by commodity.
  [[nodiscard]] Json json() const;

  BacktestSettings settings;
  RealPrices prices;
  std::vector<std::string> commodities;
  double stages_per_year;
  std::vector<double> discount;
  double foresight = 0;  ///< The most that any plan earns on the real prices, without hedges.
};

}  // namespace pathwise
