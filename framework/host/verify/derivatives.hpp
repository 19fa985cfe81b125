// The check of a price model's SpotSensitivity.
#pragma once

#include <string>

#include "host/verify/checks.hpp"
#include "host/wiring/wiring.hpp"

namespace pathwise {

/// The price model of `run` offers that capability. Throws std::runtime_error if it is wrong;
/// otherwise says how much was tested.
std::string check_derivatives(const TestBed& bed, const WiredRun& run);

}  // namespace pathwise
