// The law (distribution) of what a factor's jumps add over some time, as a mixture of normal parts.
//
// Given their number and times, the sum of the faded jumps is normal. Without mean reversion only
// the number matters, and the mixture is exact. With it, the mixture has the first four cumulants,
// and prices any option on the sum to a few millionths of its deviation. It needs no other
// volatility for that: where the law has an edge, as that of jumps of one size does, its parts are
// narrow.
#pragma once

#include "base/algebra/mixture.hpp"
#include "markets/model/factor.hpp"

namespace pathwise {

/// The law is centred on 0. The part for no jump comes first, and the others by rising size. The
/// factor moves a log price by at most `tilt` times its own move; `tilt` is 0 under normal
/// dynamics. Throws std::domain_error, with the cause, if no accurate mixture is found.
Mixture jump_law(const Factor& factor, double years, double tilt);

}  // namespace pathwise
