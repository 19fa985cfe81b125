// What a factor's jumps add to it over some time, as a finite mixture of normal laws.
//
// Given their number and times, the sum of the faded jumps is normal. Without mean reversion only
// the number matters, and the mixture is exact. With it, the mixture has the first four cumulants,
// and prices any option on the sum to a millionth of its deviation, once its kink is blurred.
#pragma once

#include "toolkit/algebra/mixture.hpp"
#include "toolkit/markets/factor.hpp"

namespace pathwise {

struct JumpLaw {
  Mixture parts;  ///< Less their mean: that of no jump first, and then in rising order of size.
  bool is_coarse = false;  ///< It is that exact only for kinks that are blurred more than they are.
};

/// The factor moves a log price by at most `tilt` times its own move; that is 0 under normal
/// dynamics. `blur` is the deviation of the price's other moves over a step: the less there is, the
/// finer the law must be.
JumpLaw jump_law(const Factor& factor, double years, double tilt, double blur);

}  // namespace pathwise
