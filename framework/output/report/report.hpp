// report.html: one file that needs no network. Its script draws the charts from the JSON.
#pragma once

#include "base/json/json_fwd.hpp"
#include "output/results/spool.hpp"

namespace pathwise {

/// `summary` comes from summarise().
void write_report(const Spool& runs, const Json& summary, bool complete, const TextSink& sink);

}  // namespace pathwise
