// The summary of a sweep: each method's figures, as means over the replications.
#pragma once

#include "base/json/json.hpp"
#include "output/results/spool.hpp"

namespace pathwise {

/// Returns an entry for each case at each point of the grid, in the sweep's order. It has `case`,
/// `grid`, the numbers of its `runs`, its `start`, any `reference` value and `rounding`, the `best`
/// bounds if it is one run, and `methods`, which hold the summary_fields() and the sums of any
/// `backtest`.
///
/// Over several replications, a figure's `se` comes from its spread among them, and so covers the
/// training as well as the evaluation. For a single one, it is that run's own.
Json summarise(const Spool& runs);

}  // namespace pathwise
