// The vector kernels of the dynamic programs: the best choice on each path of a batch.
#pragma once

#include <span>

#include "pathwise/toolkit/graph.hpp"
#include "toolkit/graph/trades.hpp"
#include "toolkit/kernels/kernels.hpp"

namespace pathwise::kernels {

/// best = the highest value among the arcs. `ahead` has a row per landing, and one of zeros.
void best_arc(std::span<const Arc> arcs, Rows<const double> payoffs, Rows<const double> ahead,
              std::span<double> best);

/// best = tau * log(sum of exp(value / tau)), and `shares` gets its derivative in each arc's value.
void soft_best_arc(std::span<const Arc> arcs, Rows<const double> payoffs, Rows<const double> ahead,
                   double tau, std::span<double> best, Rows<double> shares);

/// A row of `best` for each of the stage's first windows: the highest value among its trades.
/// `ahead` has a row per target. It is linear between two, plus share * (1 - share) times the
/// first one's row of `bulges`, if that has rows.
void best_trades(const TradeStage& stage, Rows<const double> payoffs, Rows<const double> ahead,
                 Rows<double> best, Rows<const double> bulges = {});

}  // namespace pathwise::kernels
