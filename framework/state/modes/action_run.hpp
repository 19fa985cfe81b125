// A policy's choice among listed actions.
#pragma once

#include <memory>

#include "state/space/policy_run.hpp"

namespace pathwise {

/// Implements StateSpace::make_policy_run() for listed actions.
std::unique_ptr<PolicyRun> run_actions(const Graph& graph, const Policy* policy,
                                       const Penalties* control);

}  // namespace pathwise
