// Finds columns of prices that are numbered by nearness, as NG01, NG02 and NG03 are.
#pragma once

#include <vector>

#include "data/infer/infer.hpp"

namespace pathwise {

bool is_nearby_header(const Row& header);

struct NearbyColumns {
  int first = 0;            ///< Of any product. Those before it have the dates.
  std::vector<int> priced;  ///< Of the product that is wanted, and any of dates among them.
};

/// For a table with such a header. Throws InputError if it has several products, and none is
/// chosen.
NearbyColumns nearby_columns(const Table& table, const Wanted& wanted);

}  // namespace pathwise
