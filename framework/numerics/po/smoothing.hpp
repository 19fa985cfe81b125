// Pathwise optimization by L-BFGS on a smoothed objective, sharpened step by step.
#pragma once

#include "numerics/po/incumbent.hpp"
#include "numerics/po/pathwise_problem.hpp"

namespace pathwise {

inline constexpr int kDefaultPasses = 120;
/// The steps that L-BFGS remembers.
inline constexpr int kHistory = 30;

/// Starts at the incumbent, and offers it each iterate. A pass computes the objective and its
/// gradient on all training paths. Reports `passes` and `objective_by_iteration`.
void minimize_smoothed(PathwiseProblem& problem, int max_passes, Incumbent& incumbent,
                       Diagnostics& diagnostics);

}  // namespace pathwise
