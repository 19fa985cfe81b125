// The cash prices at which today's decision changes, while the forward curves stay as they are.
#pragma once

#include <vector>

#include "bounds/behaviour/behaviour.hpp"
#include "pathwise/method.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

/// Returns bands for each commodity. Throws std::runtime_error if the fit or a payoff is not
/// finite.
std::vector<ActionBands> find_cash_triggers(const Problem& problem, const Fit& fit);

}  // namespace pathwise
