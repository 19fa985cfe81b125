// Turns toml11's reports into one line that says where, what and how to mend it.
#pragma once

#include <cstddef>
#include <string_view>

#include "base/text/text.hpp"
#include "host/settings/toml_guard.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// `report` is about `guarded`, in which the parser stopped at `offset`.
InputError syntax_error(const Text& text, const GuardedToml& guarded, std::string_view report,
                        std::size_t offset);

}  // namespace pathwise
