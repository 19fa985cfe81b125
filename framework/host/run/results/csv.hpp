// results.csv: a row per run and method.
#pragma once

#include "host/run/results/spool.hpp"

namespace pathwise {

void write_csv(const Spool& runs, const Sink& sink);

}  // namespace pathwise
