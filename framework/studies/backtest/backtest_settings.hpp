// The table [backtest].
#pragma once

#include <vector>

#include "pathwise/option.hpp"
#include "pathwise/prices.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

Option backtest_option();

/// How often something is done again. Weeks and months count from the start.
enum class Every { day, week, month, never };

/// The number of the day, week or month in which a stage lies. It is 0 at the start.
int period_number(Every every, const Horizon& horizon, int stage);
/// About how many stages such a period has, and at least 1.
double stages_per_period(Every every, const Horizon& horizon);

struct BacktestSettings {
  /// Throws InputError.
  BacktestSettings(const Value& table, const PriceModel& model);

  Every refit;
  bool hedges;
  Every rehedge;
  std::vector<double> hedge_costs;  ///< By commodity.
};

}  // namespace pathwise
