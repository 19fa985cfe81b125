// The check of a price model's SpotSensitivity.
#pragma once

#include <string>

#include "studies/verify/checks.hpp"
#include "studies/verify/verify.hpp"

namespace pathwise {

/// The price model of `bed` must offer SpotSensitivity. Throws std::runtime_error if that is wrong,
/// and otherwise returns a note on what could not be tested.
std::string check_derivatives(const TestBed& bed, const PriceModelRecipe& recipe);

}  // namespace pathwise
