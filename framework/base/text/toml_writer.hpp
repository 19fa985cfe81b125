// Writes settings as an experiment file that reads back the same, in the same order.
#pragma once

#include <string>

#include "pathwise/value.hpp"

namespace pathwise {

/// The table under the header [name]. Numbers get `digits` significant digits, or all if that is 0.
std::string toml_section(const std::string& name, const Value& table, int digits = 0);

/// The whole experiment file. `settings` must have been checked.
std::string experiment_toml(const Value& settings);

}  // namespace pathwise
