// Writes settings as an experiment file that reads back the same, in the same order.
#pragma once

#include <string>

#include "pathwise/value.hpp"

namespace pathwise {

/// The table `name` with its header. Numbers have so many digits, or all if that is 0.
std::string toml_section(const std::string& name, const Value& table, int digits = 0);

/// Of checked settings.
std::string experiment_toml(const Value& settings);

}  // namespace pathwise
