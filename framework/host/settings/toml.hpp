// TOML as Values that know where they were written. The only user of toml11.
#pragma once

#include <string>

#include "base/text/text.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// The root table, with entries in the order written. Dates become text, and a number too large
/// to hold becomes infinite. Throws InputError.
Value parse_toml(const Text& text, const std::string& folder);

}  // namespace pathwise
