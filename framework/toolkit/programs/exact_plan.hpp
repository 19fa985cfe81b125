// The best trades on one path of prices, with no nodes: the value is a polyline at every stage.
#pragma once

#include "pathwise/toolkit/programs.hpp"

namespace pathwise {

/// The graph has an inventory. `payoffs` is as PathwiseDp holds them.
Plan exact_plan(const Graph& graph, Rows<const double> payoffs, int path,
                const StopCheck& check_stop = {});
double exact_plan_bytes(const Graph& graph);

}  // namespace pathwise
