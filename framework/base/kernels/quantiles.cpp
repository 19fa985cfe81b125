// Normal quantiles, which turn Sobol points into shocks.
//
// With x = 2u - 1, quantile(u) / x is a smooth function of sqrt(4 - log(1 - x^2)), so one
// polynomial serves the centre and the tails alike.
#include <boost/math/special_functions/erf.hpp>

#include "base/kernels/interpolation.hpp"
#include "base/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/quantiles.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "base/kernels/simd-inl.hpp"

#ifndef PATHWISE_QUANTILE_POLYNOMIAL
#define PATHWISE_QUANTILE_POLYNOMIAL
namespace pathwise::kernels {
namespace {

constexpr int kQuantileTerms = 28;
constexpr double kMiddleRoot = 4.15;  // The root runs from 2 to 6.3.

long double quantile_ratio(long double root) {
  const long double rest = std::exp(4 - root * root);
  const long double x = std::sqrt(1 - rest);
  return std::sqrt(2.0L) * boost::math::erfc_inv(rest / (1 + x)) / x;
}

}  // namespace
}  // namespace pathwise::kernels
#endif

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

void quantile_row(const double* terms, std::uint64_t point, std::span<const std::uint64_t> shifts,
                  std::span<double> out) {
  constexpr int kWidth = 4;  // Independent chains hide the latency of Horner's rule.
  const Tag tag;
  const hn::RebindToUnsigned<Tag> words;
  for (std::size_t first = 0; first < out.size(); first += kWidth * kLanes) {
    Doubles x[kWidth];
    Doubles root[kWidth];
    Doubles ratio[kWidth];
    for (int j = 0; j < kWidth; ++j) {
      const auto bits =
          hn::Xor(hn::LoadU(words, &shifts[first + j * kLanes]), hn::Set(words, point));
      const Doubles two_to_four = hn::Or(hn::BitCast(tag, hn::ShiftRight<12>(bits)), splat(2.0));
      x[j] = (two_to_four - splat(3.0)) + splat(0x1p-52);
      const Doubles rest = (splat(1.0) - x[j]) * (splat(1.0) + x[j]);
      root[j] = hn::Sqrt(splat(4.0) - hn::Log(tag, rest)) - splat(kMiddleRoot);
      ratio[j] = splat(terms[kQuantileTerms - 1]);
    }
    for (int k = kQuantileTerms - 2; k >= 0; --k) {
      for (int j = 0; j < kWidth; ++j) {
        ratio[j] = hn::MulAdd(ratio[j], root[j], splat(terms[k]));
      }
    }
    for (int j = 0; j < kWidth; ++j) {
      store(x[j] * ratio[j], &out[first + j * kLanes]);
    }
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(quantile_row);

void normal_quantiles(std::uint64_t point, std::span<const std::uint64_t> shifts,
                      std::span<double> out) {
  static const auto kRatio =
      interpolate<kQuantileTerms>(quantile_ratio, kMiddleRoot, kMiddleRoot - 2);
  HWY_DYNAMIC_DISPATCH(quantile_row)(kRatio.data(), point, shifts, out);
}

}  // namespace pathwise::kernels
#endif
