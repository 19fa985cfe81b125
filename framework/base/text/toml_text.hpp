// Settings as the text of an experiment file.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

std::string toml_string(std::string_view text);

/// In quotes, if it needs them.
std::string toml_key(std::string_view name);

/// On one line. Numbers have so many digits, or all if that is 0.
std::string toml_value(const Value& value, int digits = 0);

/// The same for each item of a list, or for each entry of a table with its key.
std::vector<std::string> toml_items(const Value& value, int digits = 0);

}  // namespace pathwise
