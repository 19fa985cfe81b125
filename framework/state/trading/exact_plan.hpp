// The best trades on one path of prices, with no nodes: the value is a polyline at every stage.
#pragma once

#include "pathwise/toolkit/programs.hpp"
#include "state/inventory/trades.hpp"

namespace pathwise {

/// `all_trades` is by stage. `payoffs` is as PathwiseDp holds them.
Plan exact_plan(const Graph& graph, std::span<const TradeStage> all_trades,
                Rows<const double> payoffs, int path, const StopCheck& check_stop = {});
double exact_plan_bytes(const Graph& graph, bool is_on_grid);

}  // namespace pathwise
