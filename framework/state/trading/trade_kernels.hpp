// Vector kernels: the best trade from each inventory, on each path of a batch.
#pragma once

#include "base/kernels/kernels.hpp"
#include "state/inventory/trades.hpp"

namespace pathwise::kernels {

/// Row k of `best` gets the value of the best trade in the stage's k-th windows. `ahead` has each
/// target's continuation value. It is interpolated linearly, plus share * (1 - share) times the
/// cell's row of `curvatures`, if that has rows.
void best_trades(const TradeStage& stage, Rows<const double> payoffs, Rows<const double> ahead,
                 Rows<double> best, Rows<const double> curvatures = {});

}  // namespace pathwise::kernels
