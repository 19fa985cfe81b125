// Compares bounds with an experiment's [reference], its known value.
#pragma once

#include <cmath>

#include "base/json/json.hpp"

namespace pathwise {

/// Whether the interval from `low` to `high` holds the reference value, within its tolerance and
/// rounding error. Either end may be infinite.
inline bool holds_reference(const Json& reference, double low, double high) {
  constexpr double kRoundingShare = 1e-9;
  const double value = reference["value"];
  const double slack = reference["tolerance"].get<double>() + kRoundingShare * std::abs(value);
  return low <= value + slack && value - slack <= high;
}

}  // namespace pathwise
