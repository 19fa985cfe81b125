#include "host/sweep/reserved_names.hpp"

#include <fmt/core.h>

#include "base/text/mistakes.hpp"
#include "bounds/behaviour/profile_tally.hpp"

namespace pathwise {

void check_no_name_is_reserved(const WiredRun& run) {
  Mistakes mistakes;
  const std::vector<std::string> modes = run.problem.asset->mode_names();
  for (const std::string& mode : modes) {
    // An action that leads to no mode has an empty name for it, which tables show as "(the end)".
    if (mode == kOtherModes || mode == kInTransition || mode == kEnded || mode == "(the end)" ||
        (mode.empty() && modes.size() > 1)) {
      mistakes.add(run.settings["asset"].error(
          fmt::format("has a mode named {}, which results use as a label of their own; rename it",
                      in_quotes(mode))));
    }
  }
  if (const Value* method = run.settings["methods"].find("(best)")) {
    mistakes.add(method->error("has the name that results give to the best bounds; rename it"));
  }
  mistakes.throw_if_any();
}

}  // namespace pathwise
