// The soft hinge, which is most of the work of evaluating a ridge basis.
//
// With t = a / h, psi(a, h) = h (max(t, 0) + tail(|t|)), where tail(s) = phi(s) - s Phi(-s). The
// sixteenth root of the tail is so smooth that one polynomial gives Phi and phi together, with no
// exponential and no division.
#include <cmath>
#include <numbers>

#include "base/algebra/mixture.hpp"
#include "base/kernels/interpolation.hpp"
#include "base/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/hinge.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/simd-inl.hpp"

#ifndef PATHWISE_HINGE_POLYNOMIAL
#define PATHWISE_HINGE_POLYNOMIAL
namespace pathwise::kernels {
namespace {

constexpr int kTerms = 15;
constexpr double kTailCutoff = 6.5;  // The tail is below 1e-11 from here on.

long double root_of_tail(long double s) {
  const long double density = std::exp(-s * s / 2) / std::sqrt(2 * std::numbers::pi_v<long double>);
  return std::pow(density - s * std::erfc(s / std::sqrt(2.0L)) / 2, 1.0L / 16);
}

}  // namespace
}  // namespace pathwise::kernels
#endif

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

template <bool WithSlope>
HWY_INLINE void add_hinge(const double* terms, const double* scale, const double* position,
                          const Hinge& term, Update update, std::span<double> out, double* slope) {
  const auto [weight, shift, width] = term;
  constexpr int kWidth = 4;  // Independent chains hide the latency of Horner's rule.
  const Doubles sharpness = splat(1 / width);
  for (std::size_t first = 0; first < out.size(); first += kWidth * kLanes) {
    Doubles x[kWidth];
    Doubles root[kWidth];
    Doubles root_slope[kWidth];  // The root's derivative.
    for (int j = 0; j < kWidth; ++j) {
      const Doubles distance = hn::Abs(load(&position[first + j * kLanes]) + splat(shift));
      x[j] =
          hn::Min(hn::MulSub(distance, sharpness, splat(kTailCutoff / 2)), splat(kTailCutoff / 2));
      root[j] = splat(terms[kTerms - 1]);
      root_slope[j] = splat(0.0);
    }
    for (int k = kTerms - 2; k >= 0; --k) {
      for (int j = 0; j < kWidth; ++j) {
        root_slope[j] = hn::MulAdd(root_slope[j], x[j], root[j]);
        root[j] = hn::MulAdd(root[j], x[j], splat(terms[k]));
      }
    }
    for (int j = 0; j < kWidth; ++j) {
      const std::size_t path = first + j * kLanes;
      // Cut the tail to exactly zero beyond the polynomial's range. What the polynomial leaves
      // there is not in the hinge's exact expectation, and a large scale would magnify it.
      Doubles tail = hn::IfThenElseZero(x[j] < splat(kTailCutoff / 2), root[j]);
      for (int squaring = 0; squaring < 4; ++squaring) {
        root_slope[j] = root_slope[j] * tail;
        tail = tail * tail;
      }
      const Doubles place = load(&position[path]) + splat(shift);
      const Doubles factor = splat(weight) * load(&scale[path]);
      const Doubles before = update == Update::add ? load(&out[path]) : splat(0.0);
      store(hn::MulAdd(factor, hn::MulAdd(splat(width), tail, hn::Max(place, splat(0.0))), before),
            &out[path]);
      if constexpr (WithSlope) {
        const Doubles below = splat(-16.0) * root_slope[j];
        store(factor * hn::IfThenElse(place < splat(0.0), below, splat(1.0) - below), &slope[path]);
      }
    }
  }
}

void soft_hinge_row(const double* terms, const double* scale, const double* position,
                    std::span<const Hinge> hinges, std::span<double> out) {
  for (const Hinge& hinge : hinges) {
    const Update update = &hinge == hinges.data() ? Update::overwrite : Update::add;
    add_hinge<false>(terms, scale, position, hinge, update, out, nullptr);
  }
}

void sloped_hinge_row(const double* terms, const double* scale, const double* position,
                      const Hinge& hinge, std::span<double> out, double* slope) {
  add_hinge<true>(terms, scale, position, hinge, Update::overwrite, out, slope);
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {
namespace {

const double* tail_terms() {
  static const auto kRootOfTail =
      interpolate<kTerms>(root_of_tail, kTailCutoff / 2, kTailCutoff / 2);
  return kRootOfTail.data();
}

}  // namespace

HWY_EXPORT(soft_hinge_row);
HWY_EXPORT(sloped_hinge_row);

void soft_hinges(std::span<const double> scale, std::span<const double> position,
                 std::span<const Hinge> hinges, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(soft_hinge_row)(tail_terms(), scale.data(), position.data(), hinges, out);
}

void soft_hinge_and_slope(std::span<const double> scale, std::span<const double> position,
                          const Hinge& hinge, std::span<double> out, std::span<double> slope) {
  const auto row = HWY_DYNAMIC_DISPATCH(sloped_hinge_row);
  row(tail_terms(), scale.data(), position.data(), hinge, out, slope.data());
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
