// Dates the rows of a table that numbers them: 0, 1, 2, or M+1, M+2, or "Week 1", "Week 2".
#pragma once

#include <utility>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/readers/curves/headings.hpp"
#include "toolkit/readers/curves/quotes.hpp"
#include "toolkit/readers/tables/table.hpp"

namespace pathwise {

/// `counts` holds each row's number in `column`, and its index. Throws InputError.
std::vector<Dating> date_counts(const std::vector<std::pair<Count, int>>& counts,
                                const Table& table, int column, const Horizon& horizon);

}  // namespace pathwise
