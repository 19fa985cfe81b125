// A forward curve as segments of time that do not overlap, each with its average price.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/time/civil.hpp"
#include "data/words/headers.hpp"

namespace pathwise {

struct PriceSegment {
  Seconds begin = 0;
  Seconds end = 0;
  double price = 0;
  int row = 0;  ///< The row of the quote that the price comes from.
  Load load = Load::base;
};

/// Turns overlapping quotes into sorted segments that do not overlap. Shorter quotes keep their
/// prices, and a longer one sets the price of the rest of its period: January and Q1 imply a price
/// for February and March. If shorter quotes cover all of it, `on_redundant` is called with the
/// longer quote and their average.
std::vector<PriceSegment> resolve_overlaps(
    std::vector<PriceSegment> quotes,
    const std::function<void(const PriceSegment&, double)>& on_redundant);

/// The average price between each two adjacent boundaries, which the segments must cover without a
/// gap. The curve is flat on each segment or, if `smooth`, has the least squared slope that keeps
/// every segment's average.
std::vector<double> average_prices(std::span<const PriceSegment> segments,
                                   std::span<const Seconds> boundaries, bool smooth);

}  // namespace pathwise
