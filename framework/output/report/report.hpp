// report.html: one file that needs no network. Its script draws the charts from the JSON.
#pragma once

#include "output/results/spool.hpp"

namespace pathwise {

void write_report(const Spool& runs, bool complete, const TextSink& sink);

}  // namespace pathwise
