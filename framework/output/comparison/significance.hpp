// Whether a mean differs from zero by more than chance explains.
#pragma once

#include "base/algebra/estimate.hpp"

namespace pathwise {

struct Significance {
  double margin = 0;   ///< Half the width of the mean's 95% confidence interval.
  double p_value = 1;  ///< Two-sided: the chance of so large a mean if the true one is zero.
};

/// Student's t-test, for a mean with an error from so many independent values: at least 2.
Significance significance_of(const Estimate& mean, int values);

}  // namespace pathwise
