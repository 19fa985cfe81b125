// The table [simulation].
#pragma once

#include <vector>

#include "bounds/accuracy/method_builder.hpp"
#include "pathwise/option.hpp"

namespace pathwise {

std::vector<Option> simulation_options();

// Below, `simulation` has been checked against those.

MeasurementPlan measurement_plan(const Value& simulation);

/// Gives a replication seeds of its own. The first keeps the user's.
void reseed(Value& simulation, int replication);

}  // namespace pathwise
