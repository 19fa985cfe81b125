// How a method went for the accuracy that was asked for.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

/// Why it went no further.
enum class Stop { accuracy, time_limit, memory, settings, gap, noise, one_bound };
inline constexpr std::array kStopNames = {"accuracy", "time_limit", "memory",   "settings",
                                          "gap",      "noise",      "one_bound"};

/// An amount as a share of the value, which is taken to be the bound nearer to zero.
inline double share_of_value(double amount, double lower, double dual) {
  const double value = lower * dual > 0 ? std::min(std::abs(lower), std::abs(dual)) : 0;
  return amount > 0 ? amount / value : 0;
}

/// What simulation.accuracy limits. Bounds that cross count as if they met.
template <typename Bound>
double width_of(const Bound& lower, const Bound& dual) {
  return share_of_value(std::max(dual.mean - lower.mean, 0.0) + 2 * (lower.se + dual.se),
                        lower.mean, dual.mean);
}

struct AccuracyRecord {
  /// One sample of one fit.
  struct Round {
    Value chosen;  ///< A table whose entries are named by dotted key.
    bool is_final = false;
    std::optional<double> gap;
    std::optional<double> width;
  };

  double asked = 0;
  Stop stop = Stop::accuracy;
  std::vector<Round> rounds;  ///< The last gave the bounds.
};

}  // namespace pathwise
