// A curve as pieces of time that do not overlap, each with its average price.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/time/civil.hpp"
#include "data/words/headers.hpp"

namespace pathwise {

struct Piece {
  Seconds begin = 0;
  Seconds end = 0;
  double price = 0;
  int row = 0;  ///< Of the quote that gave it.
  Load load = Load::base;
};

/// Shorter quotes stand, and a longer one fixes what is left of its period. If nothing is left,
/// `covered` gets that quote and the average over its period. The result is in order.
std::vector<Piece> resolve_overlaps(std::vector<Piece> quotes,
                                    const std::function<void(const Piece&, double)>& covered);

/// The average between each two bounds, which the pieces cover without a gap. Within a piece the
/// curve is flat, or else it is the one with the least squared slope that keeps every average.
std::vector<double> averages(std::span<const Piece> pieces, std::span<const Seconds> bounds,
                             bool smooth);

}  // namespace pathwise
