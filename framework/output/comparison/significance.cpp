#include "output/comparison/significance.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace pathwise {

Significance significance_of(const Estimate& mean, int values) {
  if (mean.se == 0) {
    return {.p_value = mean.mean == 0 ? 1.0 : 0.0};
  }
  const boost::math::students_t law(values - 1);
  return {mean.se * quantile(law, 0.975), 2 * cdf(law, -std::abs(mean.mean) / mean.se)};
}

}  // namespace pathwise
