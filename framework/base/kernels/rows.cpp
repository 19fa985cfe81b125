// Element-wise loops over rows of paths. They run often enough to gain from wide vectors.
#include "base/kernels/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/rows.cpp"
#include <hwy/foreach_target.h>

#include "base/kernels/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace pathwise::kernels::HWY_NAMESPACE {

bool finite_numbers(std::span<const double> values) {
  // Only an exponent of all ones carries into the sign bit. Unlike std::isfinite, this vectorises.
  constexpr std::uint64_t kExponent = std::uint64_t{0x7ff} << 52;
  constexpr std::uint64_t kOne = std::uint64_t{1} << 52;
  std::uint64_t carries = 0;
  for (const double value : values) {
    carries |= (__builtin_bit_cast(std::uint64_t, value) & kExponent) + kOne;
  }
  return carries >> 63 == 0;
}

void subtract_row(const double* a, const double* b, std::span<double> out) {
  for (std::size_t path = 0; path < out.size(); path += kLanes) {
    store(load(a + path) - load(b + path), &out[path]);
  }
}

void times_row(const double* a, double shift, const double* b, std::span<double> out) {
  for (std::size_t path = 0; path < out.size(); path += kLanes) {
    store((load(a + path) + splat(shift)) * load(b + path), &out[path]);
  }
}

void add_powers_row(std::span<const double> values, const double* weights, PowerSums& sums) {
  Doubles totals[10];
  for (Doubles& total : totals) {
    total = splat(0.0);
  }
  for (std::size_t k = 0; k < values.size(); k += kLanes) {
    const Doubles weight = load(weights + k);
    const Doubles term = weight * load(&values[k]);
    const Doubles squares[] = {weight * weight, weight * term, term * term};
    totals[0] += weight;
    totals[1] += term;
    for (int power = 0; power < 3; ++power) {
      totals[2 + power] += squares[power];
    }
    for (int power = 0; power < 5; ++power) {
      totals[5 + power] += squares[power / 2] * squares[(power + 1) / 2];
    }
  }
  const Doubles* total = totals;
  for (const std::span<double> powers :
       {std::span<double>(sums.first), {sums.second}, {sums.fourth}}) {
    for (double& sum : powers) {
      sum += sum_lanes(*total++);
    }
  }
}

void add_difference_row(const double* a, const double* b, const double* weights,
                        std::span<double> sums) {
  for (std::size_t path = 0; path < sums.size(); path += kLanes) {
    const Doubles difference = load(a + path) - load(b + path);
    store(hn::MulAdd(load(weights + path), difference, load(&sums[path])), &sums[path]);
  }
}

void add_flow_row(std::span<const double> visits, const double* shares, double* flow,
                  double* next) {
  // Without this floor, the product of many small shares becomes denormal, and slow.
  const Doubles negligible = splat(1e-30);
  for (std::size_t path = 0; path < visits.size(); path += kLanes) {
    const Doubles product = load(&visits[path]) * load(shares + path);
    const Doubles chance = hn::IfThenZeroElse(product < negligible, product);
    store(load(flow + path) + chance, flow + path);
    store(load(next + path) + chance, next + path);
  }
}

HWY_INLINE Doubles blend(const double* left, const double* right, double share) {
  return hn::MulAdd(splat(share), load(right) - load(left), load(left));
}

void subtract_blend_row(const double* left, const double* right, double share,
                        std::span<double> out) {
  for (std::size_t path = 0; path < out.size(); path += kLanes) {
    store(load(&out[path]) - blend(left + path, right + path, share), &out[path]);
  }
}

void excess_row(const double* value, const double* left, const double* right, double share,
                std::span<double> excess) {
  for (std::size_t path = 0; path < excess.size(); path += kLanes) {
    const Doubles chord = blend(left + path, right + path, share);
    store(hn::Max(load(&excess[path]), load(value + path) - chord), &excess[path]);
  }
}

}  // namespace pathwise::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace pathwise::kernels {

HWY_EXPORT(finite_numbers);
HWY_EXPORT(subtract_row);
HWY_EXPORT(times_row);
HWY_EXPORT(add_powers_row);
HWY_EXPORT(add_difference_row);
HWY_EXPORT(add_flow_row);
HWY_EXPORT(subtract_blend_row);
HWY_EXPORT(excess_row);

bool all_finite(std::span<const double> values) {
  return HWY_DYNAMIC_DISPATCH(finite_numbers)(values);
}

void subtract(std::span<const double> a, std::span<const double> b, std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(subtract_row)(a.data(), b.data(), out);
}

void shift_times(std::span<const double> a, double shift, std::span<const double> b,
                 std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(times_row)(a.data(), shift, b.data(), out);
}

void add_powers(std::span<const double> values, std::span<const double> weights, PowerSums& sums) {
  HWY_DYNAMIC_DISPATCH(add_powers_row)(values, weights.data(), sums);
}

void add_weighted_difference(Rows<const double> a, Rows<const double> b,
                             std::span<const double> weights, Rows<double> sums) {
  for (int row = 0; row < sums.rows(); ++row) {
    HWY_DYNAMIC_DISPATCH(add_difference_row)
    (a[row].data(), b[row].data(), weights.data(), sums[row]);
  }
}

void add_flow(std::span<const double> visits, std::span<const double> shares,
              std::span<double> flow, std::span<double> next) {
  HWY_DYNAMIC_DISPATCH(add_flow_row)(visits, shares.data(), flow.data(), next.data());
}

void subtract_blend(std::span<const double> left, std::span<const double> right, double share,
                    std::span<double> out) {
  HWY_DYNAMIC_DISPATCH(subtract_blend_row)(left.data(), right.data(), share, out);
}

void raise_to_excess(std::span<const double> value, std::span<const double> left,
                     std::span<const double> right, double share, std::span<double> excess) {
  HWY_DYNAMIC_DISPATCH(excess_row)(value.data(), left.data(), right.data(), share, excess);
}

}  // namespace pathwise::kernels
#endif
