// The results as standard output shows them without --json. A `run` is an element of `runs`.
#pragma once

#include <string>

#include "base/json/json.hpp"
#include "output/results/spool.hpp"

namespace pathwise {

/// Shows the value, today's decision and the hedges, and then the bounds of each method.
std::string run_table(const Json& run, int run_count);

/// Shows the dates, curves, discount factors, terms and calibration of a run that has no error.
std::string market_table(const Json& run);

/// Compares the history with the model, and lists the parameters. It takes `market.calibration`.
std::string calibration_table(const Json& calibration);

/// Draws the charts of an entry of `market.calibration.spot`.
std::string spot_charts(const std::string& commodity, const Json& history);

/// Shows a line for each case, point of the grid and method.
std::string comparison_text(const Spool& runs);

}  // namespace pathwise
