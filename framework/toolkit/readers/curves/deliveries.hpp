// Says when each row of a series delivers.
#pragma once

#include <vector>

#include "pathwise/toolkit/horizon.hpp"
#include "toolkit/readers/curves/series.hpp"

namespace pathwise {

struct Deliveries {
  std::vector<int> columns;  ///< Those that say it; none if the rows are taken in their order.
  /// Mostly one. With more, such as for 01/02/2025, the horizon has to decide.
  std::vector<Dating> datings;
};

/// Of several trade dates it keeps the last one on or before the start. Throws InputError if a
/// column could say when a row delivers, but is not understood.
Deliveries find_deliveries(const Series& series, const Source& source, const Horizon& horizon);

}  // namespace pathwise
