// Refuses a run that would not fit in memory, before the system kills it.
#pragma once

#include "host/wiring/wiring.hpp"

namespace pathwise {

/// The bytes that the run holds at its peak; methods run one after another. Throws InputError,
/// with the estimate and what to lower, if that is more than is available.
double check_memory(const WiredRun& run, int threads, int evaluation_paths);

}  // namespace pathwise
