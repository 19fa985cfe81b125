// The declaration of the table [simulation].
#pragma once

#include <vector>

#include "pathwise/option.hpp"

namespace pathwise {

constexpr int kMostInventoryNodes = 5000;

std::vector<Option> simulation_options();

}  // namespace pathwise
