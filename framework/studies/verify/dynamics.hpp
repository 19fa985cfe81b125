// Tests a price model's FactorDynamics against its own simulation.
#pragma once

#include <string>

#include "studies/verify/checks.hpp"

namespace pathwise {

/// The model must offer FactorDynamics. Fails by throwing, and otherwise says how much was tested.
std::string check_factor_dynamics(const TestBed& bed);

}  // namespace pathwise
