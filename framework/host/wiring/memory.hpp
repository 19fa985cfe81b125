// Refuses a run that would not fit in memory, before the system kills it.
#pragma once

#include "host/wiring/wiring.hpp"

namespace pathwise {

/// Returns the run's peak memory in bytes, given that methods run one after another. Throws
/// InputError, with the estimate and what to lower, if that is more than is available.
double check_memory(const WiredRun& run, int threads, int evaluation_paths);

}  // namespace pathwise
