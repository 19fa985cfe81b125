// The transcendental functions of simulation.
#include <limits>
#include <numbers>

#include "toolkit/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "toolkit/kernels/simulation.cpp"
#include <hwy/foreach_target.h>

#include <hwy/contrib/math/math-inl.h>

#include "toolkit/kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

void lognormal_row(double scale, double shift, const double* weights, Rows<const double> terms,
                   std::span<double> out) {
  const Tag tag;
  // Highway's Exp gives garbage out of range, which must not pass for a price.
  const Doubles limit = splat(700.0);
  const Doubles infinity = splat(std::numeric_limits<double>::infinity());
  for (std::size_t path = 0; path < out.size(); path += kLanes) {
    Doubles x = splat(shift);
    for (int term = 0; term < terms.rows(); ++term) {
      x = hn::MulAdd(splat(weights[term]), load(&terms[term][path]), x);
    }
    const Doubles value = splat(scale) * hn::Exp(tag, hn::Max(x, hn::Neg(limit)));
    store(hn::IfThenElse(x < limit, value, infinity), &out[path]);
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
  HWY_DYNAMIC_DISPATCH(lognormal_row)(scale, shift, weights, terms, out);
}

void box_muller(std::span<double> radii, std::span<double> angles) {
  HWY_DYNAMIC_DISPATCH(box_muller_row)(radii, angles);
}

}  // namespace pathwise::kernels
#endif
