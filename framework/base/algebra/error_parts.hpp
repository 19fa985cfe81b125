// The sampling error of a mean, split by the paths that it comes from. Two means on the same paths
// err alike, so the error of their difference follows from the differences of their parts.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "base/algebra/estimate.hpp"

namespace pathwise {

struct ErrorParts {
  /// Paths are dealt into this many groups by their random numbers, whatever the method, the market
  /// and the size of the sample. An error from them is itself uncertain by 1 / sqrt(2 * 256) = 4%.
  static constexpr int kGroups = 256;

  /// For each group, the sum of weight * (value - mean) over its paths, divided by the sample's
  /// total weight. Empty if the mean is exact.
  std::vector<double> groups;
  /// What the standard error allows for paths that the sample may have missed.
  double unsampled = 0;
};

/// The standard error of a * first + b * second. It is also right if they share only some of their
/// paths, or none.
inline double combined_error(double a, const ErrorParts& first, double b,
                             const ErrorParts& second) {
  const auto part = [](const ErrorParts& parts, std::size_t group) {
    return group < parts.groups.size() ? parts.groups[group] : 0;
  };
  double squares = 0;
  double fourth_powers = 0;
  for (std::size_t group = 0; group < ErrorParts::kGroups; ++group) {
    const double square = std::pow(a * part(first, group) + b * part(second, group), 2);
    squares += square;
    fourth_powers += square * square;
  }
  return std::hypot(std::sqrt(variance_with_rare_values(squares, fourth_powers)),
                    a * first.unsampled + b * second.unsampled);
}

}  // namespace pathwise
