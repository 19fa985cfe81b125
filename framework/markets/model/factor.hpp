// A factor's covariance, and its weights by season and hour.
#pragma once

#include <cmath>
#include <numbers>
#include <numeric>

#include "base/time/civil.hpp"
#include "pathwise/toolkit/markets.hpp"

namespace pathwise {

/// The covariance of two factors per year. That of a factor with itself includes its jumps.
inline double covariance_of(const Factor& one, const Factor& other, double correlation) {
  return one.volatility * other.volatility * correlation +
         (&one == &other ? one.jumps.variance() : 0);
}

/// The mean of exp(-u) for u from 0 to x.
inline double mean_decay(double x) { return x < 1e-12 ? 1 : -std::expm1(-x) / x; }

inline bool fits_months(const Factor& factor) {
  return !factor.by_month.empty() && is_left_out(factor.by_month[0]);
}

inline bool fits_hours(const Factor& factor) {
  return !factor.by_hour.empty() && is_left_out(factor.by_hour[0]);
}

/// Gives the parameters that are left out the values with which they do nothing.
inline void leave_still(Factor& factor) {
  for (double* parameter : {&factor.volatility, &factor.mean_reversion}) {
    *parameter = is_left_out(*parameter) ? 0 : *parameter;
  }
  std::erase_if(factor.by_month, is_left_out);
  std::erase_if(factor.by_hour, is_left_out);
}

/// Multiplies the factor's volatility and the size of its jumps.
inline void scale_moves(Factor& factor, double scale) {
  factor.volatility *= scale;
  factor.jumps.mean *= scale;
  factor.jumps.deviation *= scale;
}

inline double mean_hourly_weight(const Factor& factor) {
  const std::vector<double>& weights = factor.by_hour;
  return weights.empty() ? 1 : std::reduce(weights.begin(), weights.end()) / std::ssize(weights);
}

/// The factor's seasonal weight for a delivery in `month`, counted from any January. The delivery
/// lies `years` after the first day of the peak month.
inline double weight_of(const Factor& factor, int month, double years) {
  return (factor.by_month.empty() ? 1 : factor.by_month[month % 12]) *
         (factor.peak_month == 0 ? 1 : std::cos(2 * std::numbers::pi * years));
}

/// The weight of a delivery that begins at a civil time, and lasts whole days or else at most an
/// hour. A year has 365 days.
inline double weight_at(const Factor& factor, Seconds civil, bool lasts_days) {
  const double hourly = lasts_days || factor.by_hour.empty()
                            ? mean_hourly_weight(factor)
                            : factor.by_hour[time_of_day(civil) / kHour];
  if (!factor.is_seasonal()) {
    return hourly;
  }
  const int month = month_of(civil);
  const int nearest_peak = month + 6 - (month + 6 + 1 - factor.peak_month) % 12;
  return hourly * weight_of(factor, month, (civil - begin_of_month(nearest_peak)) / (365.0 * kDay));
}

/// The mean weight over `months` months, each taken `share` of the way through.
inline double mean_weight_of(const Factor& factor, int first, int months, double share) {
  double sum = 0;
  for (int month = first; month < first + months; ++month) {
    sum += weight_of(factor, month, (month % 12 + share + 1 - factor.peak_month) / 12);
  }
  return mean_hourly_weight(factor) * sum / months;
}

}  // namespace pathwise
