// What a factor's jumps add to it over some time, as a finite mixture of normal laws.
//
// Given their number and times, the sum of the faded jumps is normal. Without mean reversion only
// the number matters, and the mixture is exact. With it, the mixture has the first four cumulants,
// and prices any option on the sum to a millionth of its deviation.
#pragma once

#include "toolkit/algebra/mixture.hpp"
#include "toolkit/markets/factor.hpp"

namespace pathwise {

/// Less its mean, with the part of no jump first and then in rising order of size. The factor moves
/// a log price by at most `tilt` times its own move; that is 0 under normal dynamics.
Mixture jump_law(const Factor& factor, double years, double tilt);

}  // namespace pathwise
