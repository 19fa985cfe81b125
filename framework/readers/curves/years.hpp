// Supplies what labels leave out: the decade of NGF5, the year of Jan, the day of 06:00.
#pragma once

#include <vector>

#include "readers/curves/quotes.hpp"
#include "readers/time/horizon.hpp"

namespace pathwise {

/// The ways to complete the quotes' periods, the likeliest first; at least one. It goes by the
/// trade date or the start, and never by today's date.
std::vector<Dating> complete_dates(Dating dating, const Horizon& horizon);

}  // namespace pathwise
