// A factor's covariance and seasonal weights.
#pragma once

#include <cmath>
#include <numbers>

#include "pathwise/toolkit/markets.hpp"

namespace pathwise {

/// The covariance of two factors per year. That of a factor with itself includes its jumps.
inline double covariance_of(const Factor& one, const Factor& other, double correlation) {
  return one.volatility * other.volatility * correlation +
         (&one == &other ? one.jumps.variance() : 0);
}

/// The factor's seasonal weight for a delivery in `month`, counted from any January. The delivery
/// lies `years` after the first day of the peak month.
inline double weight_of(const Factor& factor, int month, double years) {
  return (factor.by_month.empty() ? 1 : factor.by_month[month % 12]) *
         (factor.peak_month == 0 ? 1 : std::cos(2 * std::numbers::pi * years));
}

/// The mean seasonal weight over `months` months, each taken `share` of the way through.
inline double mean_weight_of(const Factor& factor, int first, int months, double share) {
  double sum = 0;
  for (int month = first; month < first + months; ++month) {
    sum += weight_of(factor, month, (month % 12 + share + 1 - factor.peak_month) / 12);
  }
  return sum / months;
}

}  // namespace pathwise
