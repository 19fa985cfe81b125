// The results as standard output shows them without --json.
#pragma once

#include <string>

#include "host/results/measurement.hpp"
#include "host/results/spool.hpp"
#include "host/results/summary.hpp"

namespace pathwise {

/// The value with its parts and its interval, the decision to take now, and today's trigger prices.
std::string answer_text(const RunSummary& run);

/// That, and then the bounds of each method.
std::string run_table(const RunSummary& run, int run_count);

/// For --show: the dates, curves, discount factors, terms and fit of a run that has no error.
std::string market_table(const RunHeader& run);

/// Observed against fitted, and the parameters.
std::string fit_table(const FitSummary& fit);

/// A line per run and method, and each run's best interval.
void write_comparison(const Spool& runs, const Sink& sink);

/// Whether it was reached, or why not: a sentence without its opening "the" and its full stop.
std::string accuracy_text(const AccuracySummary& accuracy);

/// What a method reached, and with what. Empty for one that has a single bound.
std::string choices_text(const AccuracySummary& accuracy);

}  // namespace pathwise
