// Finds one commodity's prices in a table that is wide, long or transposed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "toolkit/readers/curves/quotes.hpp"
#include "toolkit/readers/tables/source.hpp"

namespace pathwise {

/// Rows of one commodity, a quote in each.
struct Series {
  Table table;
  int price = 0;                ///< The column.
  std::vector<int> neighbours;  ///< The columns of all the market's commodities that are there.
  Remarks remarks;
};

struct Wanted {
  const Source& source;
  const std::string& commodity;
  const std::vector<std::string>& market;
  bool shares_file = false;  ///< With other commodities, so it must be found by its name.
};

/// Throws InputError.
Series find_series(Table table, const Wanted& wanted);

/// Some rows that have a price in the column, or any price if it is -1: the first, and others
/// spread to the last. A column is judged by these, so that a large table is quick to read.
std::vector<Row> sample_of(const Table& table, int price_column);

}  // namespace pathwise
