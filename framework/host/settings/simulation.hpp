// The declaration of the table [simulation].
#pragma once

#include <vector>

#include "pathwise/option.hpp"

namespace pathwise {

std::vector<Option> simulation_options();

}  // namespace pathwise
