// Columns that say when only together: a year and a month, a date and an hour, a begin and an end.
#pragma once

#include <vector>

#include "toolkit/readers/curves/time_columns.hpp"

namespace pathwise {

/// Each joined column takes the place of its parts in `found`.
void join_columns(const Series& series, const std::vector<Row>& sample, TimeColumns& found);

}  // namespace pathwise
