// Finds the columns of a table that say when each row is for.
#pragma once

#include <string>
#include <vector>

#include "pathwise/problem.hpp"
#include "readers/csv.hpp"
#include "readers/timeline.hpp"

namespace pathwise {

struct TimeColumn {
  int index = 0;
  std::vector<Timeline> timelines;  ///< The ways to read it; at least one.
};

/// The headers that announce such a column.
std::vector<std::string> time_headers();

/// The column of stage numbers, if there is one, and the likeliest column of months or dates.
/// Dates are known by their cells too, whatever their header.
std::vector<TimeColumn> find_time_columns(const Table& table, const std::vector<int>& price_columns,
                                          const Simulation& simulation);

}  // namespace pathwise
