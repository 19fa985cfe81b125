// Joins an asset and a market into a checked Problem.
#pragma once

#include "pathwise/problem.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

inline constexpr int kMostModes = 5'000;

/// Keeps the actions that can be reached. Throws std::runtime_error, naming the stage, mode and
/// action, if the asset's graph is not sound or a discount factor is not positive.
Problem make_problem(const Simulation& simulation, const Asset& asset, const PriceModel& prices,
                     const StopCheck& check_stop = {});

}  // namespace pathwise
