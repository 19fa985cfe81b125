// A mean over paths, and the width of the interval between two such means.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

namespace pathwise {

struct Estimate {
  double mean = 0;
  double se = 0;  ///< Standard error, with an allowance for rare values.
};

/// The variance of a sum of independent terms with mean zero, from the sums of their squares and
/// fourth powers. When a few terms make it up, the sample may have had too few like them, and then
/// both its mean and its variance are too small. So some more terms of their size are added.
inline double variance_with_rare_values(double squares, double fourth_powers) {
  // A count of k events is consistent, at three standard errors, with a mean of about k + 9.
  constexpr double kUnseenTerms = 9;
  const double large_square = squares > 0 ? std::clamp(fourth_powers / squares, 0.0, squares) : 0;
  return squares + kUnseenTerms * (std::isnan(large_square) ? squares : large_square);
}

/// An amount as a share of the value, which is taken to be the bound nearer to zero. The share is
/// infinite if the bounds differ in sign.
inline double share_of_value(double amount, double lower, double dual) {
  const double value = lower * dual > 0 ? std::min(std::abs(lower), std::abs(dual)) : 0;
  return amount > 0 ? amount / value : 0;
}

/// What simulation.accuracy limits: the gap plus two standard errors of each bound, as a share of
/// the value. Bounds that cross count as if they met.
inline double width_of(const Estimate& lower, const Estimate& dual) {
  return share_of_value(std::max(dual.mean - lower.mean, 0.0) + 2 * (lower.se + dual.se),
                        lower.mean, dual.mean);
}

/// (dual - lower) / |dual|. Empty if a bound is missing, or the dual bound cannot be told from
/// zero.
inline std::optional<double> gap_between(const std::optional<Estimate>& lower,
                                         const std::optional<Estimate>& dual) {
  if (!lower || !dual || std::abs(dual->mean) <= dual->se) {
    return std::nullopt;
  }
  return (dual->mean - lower->mean) / std::abs(dual->mean);
}

}  // namespace pathwise
