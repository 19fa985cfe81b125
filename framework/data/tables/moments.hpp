// From civil times to moments, also where the clocks skip an hour or repeat one.
#pragma once

#include <vector>

#include "data/tables/quotes.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// Gives offsets from UTC to the times that were read from the last table of `quotes`: those of
/// its zone, or else of the calendar's, if there is one. Throws InputError.
void put_on_clock(std::vector<Quote>& read, const Horizon& horizon, Quotes& quotes);

}  // namespace pathwise
