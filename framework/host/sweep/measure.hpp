// Fits one method, and measures it on the evaluation paths.
#pragma once

#include "host/simulation/context.hpp"
#include "host/sweep/study.hpp"

namespace pathwise {

/// Throws only Interrupted: any other exception fails the method. Warnings are kept in the
/// measurement, so `monitor.warn` is not called.
Measurement measure(const PreparedRun& run, int method, int threads, const Monitor& monitor);

/// If that fails, the run gets a warning instead.
void add_intrinsic_value(const Problem& problem, RunHeader& run, const StopCheck& check_stop = {});

/// A method that could not be started.
Measurement failure_of(const RunHeader& run, int method, const std::string& error);

}  // namespace pathwise
