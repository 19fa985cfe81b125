// Finds the best trades on one path of prices without using nodes. The dynamic program carries each
// stage's whole value function, which is piecewise linear in the inventory.
#pragma once

#include "pathwise/toolkit/programs.hpp"
#include "state/inventory/trades.hpp"

namespace pathwise {

/// `all_trades` has an element per stage. `payoffs` is laid out as in PathwiseDp::payoffs().
Plan exact_plan(const Graph& graph, std::span<const TradeStage> all_trades,
                Rows<const double> payoffs, int path, const StopCheck& check_stop = {});
double exact_plan_bytes(const Graph& graph, bool is_on_grid);

}  // namespace pathwise
