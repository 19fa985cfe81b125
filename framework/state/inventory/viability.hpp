// The inventories from which every later limit can still be met.
#pragma once

#include <span>
#include <vector>

#include "state/inventory/rates.hpp"

namespace pathwise {

/// Rising, and apart. A step in a rate can leave holes: just above it, a store may be too slow to
/// fill in time, while just below it is not.
using Intervals = std::vector<Interval>;

/// By stage: the inventories after its trade. On a grid each is an interval of its own. Empty if no
/// plan meets all limits.
std::vector<Intervals> viable_inventories(std::span<const InventoryTerms> terms, double initial,
                                          const Resolution& resolution);

}  // namespace pathwise
