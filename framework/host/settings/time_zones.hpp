// The system's time zones. The only user of Howard Hinnant's date library.
#pragma once

#include "pathwise/value.hpp"
#include "toolkit/readers/time/civil.hpp"

namespace pathwise {

/// From a name such as "Europe/Berlin". Throws InputError.
Clock clock_of_zone(const Value& name);

/// Throws InputError if the zone's clocks go on changing after its data ends, before `until`.
void require_known_changes(const Value& name, Seconds until);

}  // namespace pathwise
