// Turns toml11's reports into one line that says where, what and how to mend it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "base/text/text.hpp"
#include "host/settings/toml_guard.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// What toml11 says of a mistake in the guarded text.
struct TomlReport {
  std::string text;
  std::size_t line = 0;  ///< Lines of the guarded text count from 1.
};

/// The number of the last line that a report quotes, as in " 12 | text", or 0 if there is none.
std::size_t last_quoted_line(std::string_view report);

InputError syntax_error(const Text& text, const GuardedToml& guarded, const TomlReport& report);

}  // namespace pathwise
