// Replaces a mixture of many parts by one of few, which prices every option alike.
#pragma once

#include "toolkit/algebra/mixture.hpp"

namespace pathwise {

/// How closely, in the units of the law.
struct Likeness {
  double error = 0;  ///< Allowed in the price of any call or put,
  double smoothing =
      0;            ///< whose kink is blurred by this deviation, or by a hundredth of the range.
  double tilt = 0;  ///< Errors count as if the payoff were multiplied by exp(tilt * x).
};

/// It keeps the first four moments. The probabilities add up to 1. Throws std::domain_error if no
/// mixture is found that is so alike.
Mixture reduced(Mixture law, const Likeness& likeness);

/// The smoothing that it uses: more than was asked for, if the law has many narrow parts.
double smoothing_for(const Mixture& law, Likeness likeness);

}  // namespace pathwise
