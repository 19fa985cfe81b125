// Supplies what labels leave out: the decade of NGF5, the year of Jan, the day of 06:00.
#pragma once

#include <vector>

#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/readers/curves/quotes.hpp"

namespace pathwise {

/// The ways to complete the quotes' periods, the likeliest first; at least one. It goes by the
/// trade date or the start, and never by today's date.
std::vector<Dating> complete_dates(Dating dating, const Horizon& horizon);

/// The first month whose contract may be quoted on a day. One may be listed just after its
/// delivery.
inline int earliest_listed(Seconds traded) { return month_of(traded) - 2; }

/// A period that lacks its decade becomes the first such month from `earliest` on.
Period with_decade(const Period& period, int earliest);

}  // namespace pathwise
