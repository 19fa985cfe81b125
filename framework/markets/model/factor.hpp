// What a factor adds to a commodity's moves.
#pragma once

#include <cmath>
#include <numbers>

#include "pathwise/toolkit/markets.hpp"

namespace pathwise {

/// Of a factor with itself, jumps included, or with another; per year.
inline double covariance_of(const Factor& one, const Factor& other, double correlation) {
  return one.volatility * other.volatility * correlation +
         (&one == &other ? one.jumps.variance() : 0);
}

/// What it is multiplied by for a delivery in a month, which counts from any January. The delivery
/// lies `years` after the first of the peak month.
inline double weight_of(const Factor& factor, int month, double years) {
  return (factor.by_month.empty() ? 1 : factor.by_month[month % 12]) *
         (factor.peak_month == 0 ? 1 : std::cos(2 * std::numbers::pi * years));
}

/// The mean over whole months, each taken at a share of its length.
inline double mean_weight_of(const Factor& factor, int first, int months, double share) {
  double sum = 0;
  for (int month = first; month < first + months; ++month) {
    sum += weight_of(factor, month, (month % 12 + share + 1 - factor.peak_month) / 12);
  }
  return sum / months;
}

}  // namespace pathwise
