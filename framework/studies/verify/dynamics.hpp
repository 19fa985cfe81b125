// Tests what a price model says of its factors and their jumps.
#pragma once

#include <string>

#include "studies/verify/checks.hpp"

namespace pathwise {

/// The model offers FactorDynamics. Fails by throwing; else says how much was tested.
std::string check_factor_dynamics(const TestBed& bed);

}  // namespace pathwise
