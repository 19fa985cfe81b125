// A policy's trades. Each path has its own inventory, on a node or not, and every trade is within
// the contract's limits whatever the policy estimates.
#pragma once

#include <memory>
#include <span>

#include "state/inventory/trades.hpp"
#include "state/space/policy_run.hpp"

namespace pathwise {

/// Implements StateSpace::make_policy_run() for an inventory. `trades` has an element per stage.
std::unique_ptr<PolicyRun> run_trades(const Graph& graph, std::span<const TradeStage> trades,
                                      const Policy* policy, const Penalties* control);

}  // namespace pathwise
