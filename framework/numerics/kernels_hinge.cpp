// The soft hinge, which is most of the work of evaluating a ridge basis.
//
// With t = a / h, psi(a, h) = h (max(t, 0) + tail(|t|)), where tail(s) = phi(s) - s Phi(-s). The
// sixteenth root of the tail is so smooth that one polynomial gives Phi and phi together, with no
// exponential and no division.
#include <array>
#include <cmath>
#include <numbers>

#include "numerics/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numerics/kernels_hinge.cpp"
#include <hwy/foreach_target.h>

#include "numerics/simd-inl.hpp"

#ifndef PATHWISE_HINGE_POLYNOMIAL
#define PATHWISE_HINGE_POLYNOMIAL
namespace pathwise::kernels {
namespace {

constexpr int kTerms = 15;
constexpr double kReach = 6.5;  // The tail is below 1e-11 from here on.
using Polynomial = std::array<double, kTerms>;

// Interpolates at Chebyshev points, in powers of s - kReach / 2.
Polynomial fit_root_of_tail() {
  std::array<long double, kTerms> points{};
  std::array<long double, kTerms> terms{};
  for (int k = 0; k < kTerms; ++k) {
    points[k] = kReach / 2 * std::cos(std::numbers::pi_v<long double> * (k + 0.5L) / kTerms);
    const long double s = points[k] + kReach / 2;
    const long double density =
        std::exp(-s * s / 2) / std::sqrt(2 * std::numbers::pi_v<long double>);
    terms[k] = std::pow(density - s * std::erfc(s / std::sqrt(2.0L)) / 2, 1.0L / 16);
  }
  // Newton's divided differences, and then their expansion into powers.
  for (int order = 1; order < kTerms; ++order) {
    for (int k = kTerms - 1; k >= order; --k) {
      terms[k] = (terms[k] - terms[k - 1]) / (points[k] - points[k - order]);
    }
  }
  for (int order = kTerms - 2; order >= 0; --order) {
    for (int k = order; k < kTerms - 1; ++k) {
      terms[k] -= points[order] * terms[k + 1];
    }
  }
  Polynomial polynomial{};
  for (int k = 0; k < kTerms; ++k) {
    polynomial[k] = static_cast<double>(terms[k]);
  }
  return polynomial;
}

}  // namespace
}  // namespace pathwise::kernels
#endif

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

void soft_hinge_row(const double* terms, std::span<const double> scale,
                    std::span<const double> position, double shift, double width,
                    std::span<double> out) {
  constexpr int kWidth = 4;  // Independent chains hide the latency of Horner's rule.
  const Doubles sharpness = splat(1 / width);
  for (std::size_t first = 0; first < out.size(); first += kWidth * kLanes) {
    Doubles x[kWidth];
    Doubles root[kWidth];
    for (int j = 0; j < kWidth; ++j) {
      const Doubles distance = hn::Abs(load(&position[first + j * kLanes]) + splat(shift));
      x[j] = hn::Min(hn::MulSub(distance, sharpness, splat(kReach / 2)), splat(kReach / 2));
      root[j] = splat(terms[kTerms - 1]);
    }
    for (int k = kTerms - 2; k >= 0; --k) {
      for (int j = 0; j < kWidth; ++j) {
        root[j] = hn::MulAdd(root[j], x[j], splat(terms[k]));
      }
    }
    for (int j = 0; j < kWidth; ++j) {
      const std::size_t path = first + j * kLanes;
      // A remainder would have no exact expectation, and a large scale would make it count.
      Doubles tail = hn::IfThenElseZero(x[j] < splat(kReach / 2), root[j]);
      for (int squaring = 0; squaring < 4; ++squaring) {
        tail = tail * tail;
      }
      const Doubles hinge = hn::Max(load(&position[path]) + splat(shift), splat(0.0));
      store(load(&scale[path]) * hn::MulAdd(splat(width), tail, hinge), &out[path]);
    }
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(soft_hinge_row);

void soft_hinge(std::span<const double> scale, std::span<const double> position, double shift,
                double width, std::span<double> out) {
  static const Polynomial kRootOfTail = fit_root_of_tail();
  HWY_DYNAMIC_DISPATCH(soft_hinge_row)(kRootOfTail.data(), scale, position, shift, width, out);
}

void exact_soft_hinge(std::span<const double> scale, std::span<const double> position, double shift,
                      double width, std::span<double> out) {
  for (std::size_t path = 0; path < out.size(); ++path) {
    const double t = (position[path] + shift) / width;
    const double density = std::exp(-t * t / 2) * (std::numbers::inv_sqrtpi / std::numbers::sqrt2);
    out[path] = scale[path] * width * (density + t * std::erfc(-t / std::numbers::sqrt2) / 2);
  }
}

}  // namespace pathwise::kernels
#endif
