// The reader of tables. It does what the schema says, and infers nothing.
#pragma once

#include "data/tables/quotes.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// Adds a table's rows to the quotes, without notes, totals and cash prices. The horizon gives the
/// calendar's clock, and what neither a row nor its trade date says, such as the decade of NGF5.
/// Throws InputError.
void read_series(Series series, const Horizon& horizon, Quotes& quotes);

}  // namespace pathwise
