// Reads the prices of the quotes that a curve depends on. Bad cells in other rows are ignored.
#pragma once

#include <vector>

#include "data/curves/placement.hpp"
#include "data/curves/quoted_curve.hpp"
#include "data/curves/segments.hpp"

namespace pathwise {

struct NeededQuotes {
  std::vector<PriceSegment> priced;  ///< In order. They may overlap.
  std::vector<QuoteSpan> blank;
};

/// A quote beyond the horizon is needed only if overlaps, gaps or smoothing make it matter. Bad or
/// repeated quotes are added to `mistakes`, which is thrown at once if there are many.
NeededQuotes needed_quotes(const Placement& placed, const Quotes& quotes,
                           const CurveRequest& request, Mistakes& mistakes);

}  // namespace pathwise
