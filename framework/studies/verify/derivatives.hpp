// The check of a price model's SpotSensitivity.
#pragma once

#include <string>

#include "studies/verify/checks.hpp"
#include "studies/verify/verify.hpp"

namespace pathwise {

/// The price model of `bed` offers that capability. Throws std::runtime_error if it is wrong;
/// otherwise says how much was tested.
std::string check_derivatives(const TestBed& bed, const PriceModelRecipe& recipe);

}  // namespace pathwise
