// What to try instead, where a plugin refuses a price model.
#pragma once

#include <string>

#include "pathwise/prices.hpp"

namespace pathwise {

/// How such a refusal ends: with a method that can take the model.
std::string advice_on_methods(const PriceModel& prices);

}  // namespace pathwise
