// A policy's choice among listed actions.
#pragma once

#include <memory>

#include "state/space/policy_run.hpp"

namespace pathwise {

/// See StateSpace::follow().
std::unique_ptr<PolicyRun> run_actions(const Graph& graph, const Policy* policy,
                                       const Penalties* control);

}  // namespace pathwise
