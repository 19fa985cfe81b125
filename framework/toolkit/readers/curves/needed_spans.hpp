// Which quotes a curve rests on. A fault in the others is none.
#pragma once

#include <span>

#include "toolkit/readers/curves/placement.hpp"

namespace pathwise {

/// Those beyond the horizon matter only through overlaps, gaps or smoothing.
std::span<const Span> needed_spans(const Placement& placed, const QuoteCells& cells, bool smooth);

}  // namespace pathwise
