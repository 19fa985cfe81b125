// What to try instead, where a plugin refuses a price model.
#pragma once

#include <string>

#include "pathwise/prices.hpp"

namespace pathwise {

/// The last sentence of such an error message. It names a method that accepts the model.
std::string advice_on_methods(const PriceModel& prices);

}  // namespace pathwise
