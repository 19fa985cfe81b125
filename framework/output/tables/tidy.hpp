// The results as tidy tables, from which come the CSV files and Python's data frames. Each row
// starts with the run's number, its case, its point of the grid and any replication. The tables
// "summary" and "backtest_means" are over several runs, and so have only the case and the point.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "output/results/spool.hpp"
#include "output/tables/cells.hpp"

namespace pathwise {

struct TidyTable {
  std::string_view name;
  /// It is called with the headers, and then with each row.
  std::function<void(const TidyRow&)> take;
};

/// Writes the named tables. Those that describe a policy use each run's best policy.
/// `summary` comes from summarise(), and only the tables over several runs read it.
void write_tidy_tables(const Spool& runs, const Json& summary,
                       const std::vector<TidyTable>& tables);

}  // namespace pathwise
