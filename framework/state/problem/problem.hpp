// Joins an asset and a market into a checked Problem.
#pragma once

#include "pathwise/problem.hpp"
#include "pathwise/toolkit/graph.hpp"

namespace pathwise {

/// Chooses the state that suits the asset: an inventory on nodes if it offers one, unless that is a
/// small grid; and else its modes. `inventory_nodes` is 0 for the usual number. Throws InputError
/// if the problem is too large, and std::runtime_error, naming the stage, if a plugin is faulty.
Problem make_problem(const Simulation& simulation, const Asset& asset, const PriceModel& prices,
                     int inventory_nodes = 0, const StopCheck& check_stop = {});

/// The same with the asset's modes and listed actions, whatever else it offers.
Problem make_listed_problem(const Simulation& simulation, const Asset& asset,
                            const PriceModel& prices);

}  // namespace pathwise
