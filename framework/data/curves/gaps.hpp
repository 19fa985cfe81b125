// Gaps between the delivery periods of two quotes.
#pragma once

#include <string>
#include <vector>

#include "data/curves/placement.hpp"
#include "data/curves/segments.hpp"

namespace pathwise {

/// Appends segments that fill the gap in the way that the key `interpolate` asks for.
void fill_gap(const PriceSegment& before, const PriceSegment& after, const Value& interpolate,
              const Placement& placed, std::vector<PriceSegment>& segments);

/// The end of the error message about a gap, for when `interpolate` is not given.
std::string advice_on_gap(const PriceSegment& before, const PriceSegment& after,
                          const Quotes& quotes, const Horizon& horizon);

}  // namespace pathwise
