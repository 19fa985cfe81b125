// From placed quotes to a price for every stage.
#pragma once

#include "data/curves/placement.hpp"
#include "data/curves/quoted_curve.hpp"

namespace pathwise {

/// Gives the curve its prices and its contracts, and adds to its remarks. Throws InputError with
/// the quotes that are needed but missing, repeated or bad.
void price_stages(Placement placed, const Quotes& quotes, const CurveRequest& request,
                  bool has_trade_date, Curve& curve);

}  // namespace pathwise
