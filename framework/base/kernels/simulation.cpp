// The transcendental functions of simulation.
#include <limits>
#include <numbers>

#include "base/kernels/interpolation.hpp"
#include "base/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/simulation.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "base/kernels/simd-inl.hpp"

#ifndef PATHWISE_EXP_TERMS
#define PATHWISE_EXP_TERMS
namespace pathwise::kernels {
constexpr int kExpTerms = 11;  // Terms of the polynomial for (e^r - 1) / r.
}  // namespace pathwise::kernels
#endif

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

// e^x = 2^n e^r. Highway's Exp also serves subnormal results, and takes three times as long.
void lognormal_row(const double* series, double scale, double shift, const double* weights,
                   Rows<const double> terms, std::span<double> out) {
  constexpr int kWidth = 4;  // Independent chains hide the latency of Horner's rule.
  constexpr double kLimit = 700;
  constexpr double kRounder = 0x1.8p52;          // Adding it leaves n in the last bits.
  constexpr double kLogOfTwo = 0x1.62e42feep-1;  // Short, so that its multiples are exact.
  constexpr double kRestOfLog = 0x1.a39ef35793c76p-33;
  const hn::RebindToSigned<Tag> bits;
  for (std::size_t first = 0; first < out.size(); first += kWidth * kLanes) {
    Doubles x[kWidth];
    for (Doubles& each : x) {
      each = splat(shift);
    }
    for (int term = 0; term < terms.rows(); ++term) {
      for (int j = 0; j < kWidth; ++j) {
        x[j] = hn::MulAdd(splat(weights[term]), load(&terms[term][first + j * kLanes]), x[j]);
      }
    }
    Doubles r[kWidth];
    Doubles power[kWidth];
    Doubles sum[kWidth];
    for (int j = 0; j < kWidth; ++j) {
      const Doubles held = hn::Max(x[j], splat(-kLimit));
      const Doubles rounded = hn::MulAdd(held, splat(std::numbers::log2e), splat(kRounder + 1023));
      const Doubles n = rounded - splat(kRounder + 1023);
      r[j] = hn::NegMulAdd(n, splat(kRestOfLog), hn::NegMulAdd(n, splat(kLogOfTwo), held));
      // An exponent that is too large gives infinity, and not a finite but wrong price.
      const auto in_range = x[j] < splat(kLimit);
      r[j] = hn::IfThenElseZero(in_range, r[j]);
      power[j] = hn::IfThenElse(
          in_range,
          splat(scale) * hn::BitCast(Tag(), hn::ShiftLeft<52>(hn::BitCast(bits, rounded))),
          splat(std::numeric_limits<double>::infinity()));
      sum[j] = splat(series[kExpTerms - 1]);
    }
    for (int k = kExpTerms - 2; k >= 0; --k) {
      for (int j = 0; j < kWidth; ++j) {
        sum[j] = hn::MulAdd(sum[j], r[j], splat(series[k]));
      }
    }
    for (int j = 0; j < kWidth; ++j) {
      store(power[j] * hn::MulAdd(sum[j], r[j], splat(1.0)), &out[first + j * kLanes]);
    }
  }
}

void logarithm_row(std::span<const double> in, double shift, std::span<double> out) {
  const Doubles smallest = splat(std::numeric_limits<double>::min());
  for (std::size_t path = 0; path < out.size(); path += kLanes) {
    store(hn::Log(Tag(), hn::Max(load(&in[path]), smallest)) + splat(shift), &out[path]);
  }
}

void box_muller_row(std::span<double> radii, std::span<double> angles) {
  const Tag tag;
  for (std::size_t k = 0; k < radii.size(); k += kLanes) {
    const Doubles radius = hn::Sqrt(splat(-2.0) * hn::Log(tag, load(&radii[k])));
    const Doubles angle = splat(2 * std::numbers::pi) * load(&angles[k]);
    store(radius * hn::Cos(tag, angle), &radii[k]);
    store(radius * hn::Sin(tag, angle), &angles[k]);
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(lognormal_row);
HWY_EXPORT(logarithm_row);
HWY_EXPORT(box_muller_row);

void logarithm(std::span<const double> in, double shift, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(logarithm_row)(in, shift, out);
}

void lognormal(double scale, double shift, const double* weights, Rows<const double> terms,
               std::span<double> out) {
  static const auto kSeries = interpolate<kExpTerms>(
      [](long double r) { return r == 0 ? 1 : std::expm1(r) / r; }, 0, std::numbers::ln2 / 2);
  HWY_DYNAMIC_DISPATCH(lognormal_row)(kSeries.data(), scale, shift, weights, terms, out);
}

void box_muller(std::span<double> radii, std::span<double> angles) {
  HWY_DYNAMIC_DISPATCH(box_muller_row)(radii, angles);
}

}  // namespace pathwise::kernels
#endif
