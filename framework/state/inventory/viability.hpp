// Finds the viable inventories: those from which every later limit can still be met.
#pragma once

#include <span>
#include <vector>

#include "state/inventory/rates.hpp"

namespace pathwise {

/// Disjoint intervals in rising order. A step in a rate can leave holes between them: just above
/// the step a store may fill too slowly to meet a floor, while just below it fills in time.
using Intervals = std::vector<Interval>;

/// Returns the viable inventories after each stage's trade, or nothing if no plan meets all limits.
/// On a grid, each inventory is an interval of its own.
std::vector<Intervals> viable_inventories(std::span<const InventoryTerms> terms, double initial,
                                          const Resolution& resolution);

}  // namespace pathwise
