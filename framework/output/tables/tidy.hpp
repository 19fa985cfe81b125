// The results as tidy tables, from which come the CSV files and Python's data frames. Each row
// starts with the run's number, its case and its point of the grid.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "output/results/spool.hpp"

namespace pathwise {

struct TidyCell {
  /// A word is text that the program chose, such as a status or a date.
  enum class Kind : std::uint8_t { empty, integer, number, word, text };

  Kind kind = Kind::empty;
  std::string text;
};

using TidyRow = std::vector<TidyCell>;

struct TidyTable {
  std::string_view name;
  /// It is called with the headers, and then with each row.
  std::function<void(const TidyRow&)> take;
};

/// Writes the named tables. Those that describe a policy use each run's best policy.
void write_tidy_tables(const Spool& runs, const std::vector<TidyTable>& tables);

}  // namespace pathwise
