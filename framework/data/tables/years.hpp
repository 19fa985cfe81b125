// Supplies what labels leave out: the decade of NGF5, and the year of Jan.
#pragma once

#include <vector>

#include "data/tables/quotes.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// It goes by the trade date, the schema or the start, and never by today's date. A label that
/// lacks its year among others that have one is not read.
Dating complete_years(std::vector<Quote>& quotes, const Schema& schema, const Horizon& horizon);

/// For months without years, as they follow one another in a table: how many months after January
/// of the earliest one's year each is. They run forwards or backwards, whichever is shorter.
std::vector<int> months_in_turn(const std::vector<Period>& periods);

}  // namespace pathwise
