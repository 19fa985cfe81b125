// The soft hinge, which is most of the work of evaluating a ridge basis.
//
// With t = a / h, psi(a, h) = h (max(t, 0) + tail(|t|)), where tail(s) = phi(s) - s Phi(-s). The
// sixteenth root of the tail is so smooth that one polynomial gives Phi and phi together, with no
// exponential and no division.
#include <cmath>
#include <numbers>

#include "toolkit/algebra/mixture.hpp"
#include "toolkit/kernels/interpolation.hpp"
#include "toolkit/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "toolkit/kernels/hinge.cpp"
#include <hwy/foreach_target.h>

#include "toolkit/kernels/simd-inl.hpp"

#ifndef PATHWISE_HINGE_POLYNOMIAL
#define PATHWISE_HINGE_POLYNOMIAL
namespace pathwise::kernels {
namespace {

constexpr int kTerms = 15;
constexpr double kReach = 6.5;  // The tail is below 1e-11 from here on.

long double root_of_tail(long double s) {
  const long double density = std::exp(-s * s / 2) / std::sqrt(2 * std::numbers::pi_v<long double>);
  return std::pow(density - s * std::erfc(s / std::sqrt(2.0L)) / 2, 1.0L / 16);
}

}  // namespace
}  // namespace pathwise::kernels
#endif

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

void soft_hinge_row(const double* terms, std::span<const double> scale,
                    std::span<const double> position, const Hinge& term, Update update,
                    std::span<double> out) {
  const auto [weight, shift, width] = term;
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
      const Doubles before = update == Update::add ? load(&out[path]) : splat(0.0);
      store(hn::MulAdd(splat(weight) * load(&scale[path]), hn::MulAdd(splat(width), tail, hinge),
                       before),
            &out[path]);
    }
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(soft_hinge_row);

void soft_hinges(std::span<const double> scale, std::span<const double> position,
                 std::span<const Hinge> hinges, std::span<double> out) {
  static const auto kRootOfTail = interpolate<kTerms>(root_of_tail, kReach / 2, kReach / 2);
  for (const Hinge& hinge : hinges) {
    const Update update = &hinge == hinges.data() ? Update::overwrite : Update::add;
    HWY_DYNAMIC_DISPATCH(soft_hinge_row)(kRootOfTail.data(), scale, position, hinge, update, out);
  }
}

void exact_soft_hinges(std::span<const double> scale, std::span<const double> position,
                       std::span<const Hinge> hinges, std::span<double> out) {
  for (std::size_t path = 0; path < out.size(); ++path) {
    double sum = 0;
    for (const auto& [weight, shift, width] : hinges) {
      sum += weight * mean_hinge(position[path] + shift, width);
    }
    out[path] = scale[path] * sum;
  }
}

}  // namespace pathwise::kernels
#endif
