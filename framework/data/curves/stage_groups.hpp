// Which stages count toward the same quotes.
#pragma once

#include <span>
#include <vector>

#include "data/curves/placement.hpp"
#include "data/curves/quoted_curve.hpp"

namespace pathwise {

/// Gives Curve::stages. A stage belongs to the quotes that hold its middle.
std::vector<QuotedStage> group_stages(const Placement& placed, std::span<const PriceSegment> quotes,
                                      const PeakShape& peak, const Horizon& horizon);

}  // namespace pathwise
