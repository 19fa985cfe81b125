// Results list a few labels of their own among the user's names, such as "(ended)" among the modes.
#pragma once

#include "host/wiring/wiring.hpp"

namespace pathwise {

/// Throws InputError if a mode or a method has one of those labels as its name.
void check_no_name_is_reserved(const WiredRun& run);

}  // namespace pathwise
