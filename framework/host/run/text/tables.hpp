// The results as standard output shows them without --json.
#pragma once

#include <string>

#include "host/run/results/measurement.hpp"
#include "host/run/results/spool.hpp"
#include "host/run/results/summary.hpp"

namespace pathwise {

/// The bounds of each method, the best interval, and the decision to take now.
std::string run_table(const RunSummary& run, int run_count);

/// For --show: the dates, curves, discount factors and terms of a run that has no error.
std::string market_table(const RunHeader& run);

/// A line per run and method, and each run's best interval.
void write_comparison(const Spool& runs, const Sink& sink);

}  // namespace pathwise
