// A storage contract's physical terms.
#pragma once

#include <optional>
#include <vector>

#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/assets.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {

/// The most that a stage can trade, by the inventory before the trade.
using Rate = std::vector<Knot>;

struct Contract {
  double step = 0;      ///< 0 if any volume can be traded.
  double capacity = 0;  ///< The largest over all stages.
  double initial = 0;
  Term<Rate> max_injection;
  Term<Rate> max_withdrawal;
  Term<double> standing_loss;
  std::optional<Term<double>> max_daily_withdrawal;
  Limits limits;
  LaterLimits later_limits;
};

/// Throws InputError if the terms are invalid, or if they do not lie on the inventory grid.
Contract read_contract(const Setup& setup);

}  // namespace pathwise
