// Joins an asset and a market into a checked Problem.
#pragma once

#include "pathwise/problem.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// Builds the problem with the state that suits the asset. An Inventory is divided into nodes,
/// unless it is a small grid; any other asset has modes. `inventory_nodes` is 0 for the default.
/// Throws InputError if the problem is too large, and std::runtime_error if a plugin is faulty.
Problem make_problem(const Simulation& simulation, const Asset& asset, const PriceModel& prices,
                     int inventory_nodes = 0, const StopCheck& check_stop = {});

/// As make_problem(), but always uses the asset's modes and listed actions.
Problem make_listed_problem(const Simulation& simulation, const Asset& asset,
                            const PriceModel& prices);

}  // namespace pathwise
