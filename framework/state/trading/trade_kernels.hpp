// Vector kernels: the best trade from each inventory, on each path of a batch.
#pragma once

#include "base/kernels/kernels.hpp"
#include "state/inventory/trades.hpp"

namespace pathwise::kernels {

/// A row of `best` for each of the stage's first windows: the highest value among its trades.
/// `ahead` has a row per target. It is linear between two, plus share * (1 - share) times the
/// first one's row of `bulges`, if that has rows.
void best_trades(const TradeStage& stage, Rows<const double> payoffs, Rows<const double> ahead,
                 Rows<double> best, Rows<const double> bulges = {});

}  // namespace pathwise::kernels
