// Polynomial approximations of smooth functions, for vector kernels.
#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace pathwise {

/// Interpolates at the Chebyshev points of [middle - half, middle + half]. Returns the coefficients
/// of the powers of (x - middle), the constant first.
template <int Terms>
std::array<double, Terms> interpolate(const auto& function, long double middle, long double half) {
  std::array<long double, Terms> points{};
  std::array<long double, Terms> terms{};
  for (int k = 0; k < Terms; ++k) {
    points[k] = half * std::cos(std::numbers::pi_v<long double> * (k + 0.5L) / Terms);
    terms[k] = function(points[k] + middle);
  }
  // Newton's divided differences, and then their expansion into powers.
  for (int order = 1; order < Terms; ++order) {
    for (int k = Terms - 1; k >= order; --k) {
      terms[k] = (terms[k] - terms[k - 1]) / (points[k] - points[k - order]);
    }
  }
  for (int order = Terms - 2; order >= 0; --order) {
    for (int k = order; k < Terms - 1; ++k) {
      terms[k] -= points[order] * terms[k + 1];
    }
  }
  std::array<double, Terms> polynomial{};
  for (int k = 0; k < Terms; ++k) {
    polynomial[k] = static_cast<double>(terms[k]);
  }
  return polynomial;
}

}  // namespace pathwise
