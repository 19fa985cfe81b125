// Finite mixtures of normal distributions. A NormalPart is one component.
#pragma once

#include <cmath>
#include <numbers>
#include <span>
#include <vector>

#include "pathwise/dynamics.hpp"

namespace pathwise {

using Mixture = std::vector<NormalPart>;

/// The single component with the same total probability, mean and variance as `parts`.
inline NormalPart merged(std::span<const NormalPart> parts) {
  NormalPart whole;
  for (const NormalPart& part : parts) {
    whole.probability += part.probability;
    whole.mean += part.probability * part.mean;
  }
  whole.mean /= whole.probability;
  for (const NormalPart& part : parts) {
    const double offset = part.mean - whole.mean;
    whole.variance += part.probability / whole.probability * (part.variance + offset * offset);
  }
  return whole;
}

/// The distribution of the sum of two independent mixtures. Components with a probability of at
/// most `least` are dropped.
inline Mixture convolved(std::span<const NormalPart> first, std::span<const NormalPart> second,
                         double least = 0) {
  Mixture sums;
  for (const NormalPart& a : first) {
    for (const NormalPart& b : second) {
      if (a.probability * b.probability > least) {
        sums.push_back({a.probability * b.probability, a.mean + b.mean, a.variance + b.variance});
      }
    }
  }
  return sums;
}

/// log E[exp(tilt * x)], where x is distributed as one component.
inline double log_mean_exp(const NormalPart& part, double tilt) {
  return tilt * (part.mean + tilt * part.variance / 2);
}

/// log E[exp(tilt * x)], where x is distributed as the whole mixture.
inline double log_mean_exp(std::span<const NormalPart> law, double tilt) {
  double excess = 0;
  for (const NormalPart& part : law) {
    excess += part.probability * std::expm1(log_mean_exp(part, tilt));
  }
  return std::log1p(excess);
}

/// The mean of max(position + width * z, 0) for a standard normal z. The width is positive.
inline double mean_hinge(double position, double width) {
  const double t = position / width;
  const double density = std::exp(-t * t / 2) * (std::numbers::inv_sqrtpi / std::numbers::sqrt2);
  return width * (density + t * std::erfc(-t / std::numbers::sqrt2) / 2);
}

}  // namespace pathwise
