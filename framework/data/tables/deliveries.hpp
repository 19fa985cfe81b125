// From a row's time as it is written to the span of its delivery, still in civil time.
#pragma once

#include <vector>

#include "data/tables/quotes.hpp"
#include "data/tables/row_times.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// The numbered part of a day. `clock` is null if none is known.
Period slot_period(const Period& day, const RowTime& time, const Schema& schema,
                   const Clock* clock);

/// Gives the dates and times that were read from the last table of `quotes` their lengths, by its
/// resolution. Deliveries of a day or more become whole days, unless the stages are shorter. Throws
/// InputError about a time that could be of either of two days; without a calendar, such times
/// still give the order.
Dating give_deliveries(std::vector<Quote>& read, const Horizon& horizon, Quotes& quotes);

}  // namespace pathwise
