// Which row of a table of curves belongs to which stage.
#pragma once

#include <optional>
#include <vector>

#include "pathwise/problem.hpp"
#include "readers/csv.hpp"
#include "readers/mistakes.hpp"

namespace pathwise {

struct Schedule {
  std::vector<int> rows;  ///< Those that hold prices, from the first stage on.
  std::optional<int> first_month;
};

/// Follows the table's column of time, or else the order of the file. Adds to `mistakes` the
/// stages within the horizon that are missing or repeated.
Schedule find_schedule(const Table& table, const std::vector<int>& price_columns,
                       const Simulation& simulation, Mistakes& mistakes);

}  // namespace pathwise
