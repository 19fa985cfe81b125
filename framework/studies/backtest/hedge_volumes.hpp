// Turns one commodity's deltas into volumes of the contracts that can be traded.
#pragma once

#include <span>
#include <vector>

#include "studies/backtest/hedge_book.hpp"
#include "studies/decision/market_filter.hpp"

namespace pathwise {

/// Stages count as in the filter's problem.
struct HedgeRequest {
  const Problem& problem;
  const Horizon& horizon;
  const MarketFilter& filter;  ///< It is not at the last stage.
  int commodity = 0;
  std::span<const double> deltas;  ///< By stage.
  std::span<const Holding> held;
  double stages_held = 1;   ///< Until the next rebalancing.
  Seconds fixed_until = 0;  ///< The prices of earlier deliveries no longer move.
};

/// Returns `tradable` with the volume to hold of each.
///
/// A stage is hedged in the contract that delivers in it. One that has none, such as a day of the
/// present month, is hedged in the next contract, as far as the model moves the two together. What
/// is held of contracts that have stopped trading is counted first.
std::vector<Holding> hedge_volumes(const HedgeRequest& request, std::vector<Holding> tradable);

}  // namespace pathwise
