// Finds out whether an asset's payoff jumps, as a digital's or a knock-out's does.
#pragma once

#include <optional>

#include "pathwise/problem.hpp"

namespace pathwise {

/// Searches the line between the batch's paths with the lowest and the highest spot price of a
/// commodity. Returns a price at which some payoff is discontinuous. A kink does not count.
std::optional<double> find_payoff_jump(const Problem& problem, const Curves& curves, int commodity);

}  // namespace pathwise
