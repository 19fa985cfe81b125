// The tidy tables of backtests. Unlike the others, they cover every method's policy.
#pragma once

#include "output/tables/run_rows.hpp"

namespace pathwise {

/// A row per method, stage and commodity.
Headers backtest_headers();
void backtest_rows(const RunRows& rows);

/// A row per method, rebalancing and contract.
Headers backtest_hedge_headers();
void backtest_hedge_rows(const RunRows& rows);

/// A row per method.
Headers backtest_summary_headers();
void backtest_summary_rows(const RunRows& rows);

/// A row per method. It is given a group of backtests_over_starts() in the place of a run.
Headers backtest_mean_headers();
void backtest_mean_rows(const RunRows& rows);

}  // namespace pathwise
