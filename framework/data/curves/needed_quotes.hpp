// Reads the prices of the quotes that a curve rests on. A fault in the others is none.
#pragma once

#include <vector>

#include "data/curves/pieces.hpp"
#include "data/curves/placement.hpp"
#include "data/curves/quoted_curve.hpp"

namespace pathwise {

struct NeededQuotes {
  std::vector<Piece> priced;  ///< In order. They may overlap.
  std::vector<Span> blank;
};

/// Those beyond the horizon matter only through overlaps, gaps or smoothing. Adds to `mistakes`
/// those that are bad or repeated, and throws them if there are many.
NeededQuotes needed_quotes(const Placement& placed, const Quotes& quotes,
                           const CurveRequest& request, Mistakes& mistakes);

}  // namespace pathwise
