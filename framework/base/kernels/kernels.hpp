// The vector kernels that only the framework needs. They follow the rules of the public ones.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "pathwise/toolkit/kernels.hpp"

namespace pathwise::kernels {

/// Takes any number of values.
bool all_finite(std::span<const double> values);

/// As correlate(), with the first of `rows` as the columns of `sums`. Above the diagonal the sums
/// are unspecified.
void add_gram(Rows<const double> rows, Rows<double> sums);

/// out = a - b
void subtract(std::span<const double> a, std::span<const double> b, std::span<double> out);

/// out = (a + shift) * b
void shift_times(std::span<const double> a, double shift, std::span<const double> b,
                 std::span<double> out);

/// out = a * b
inline void times(std::span<const double> a, std::span<const double> b, std::span<double> out) {
  shift_times(a, 0, b, out);
}

/// Element k of the n-th: the sum of weight^n * value^k.
struct PowerSums {
  std::array<double, 2> first{};
  std::array<double, 3> second{};
  std::array<double, 5> fourth{};
};
void add_powers(std::span<const double> values, std::span<const double> weights, PowerSums& sums);

/// sums += weights * (a - b), row by row.
void add_weighted_difference(Rows<const double> a, Rows<const double> b,
                             std::span<const double> weights, Rows<double> sums);

/// Adds visits * shares to both `flow` and `next`.
void add_flow(std::span<const double> visits, std::span<const double> shares,
              std::span<double> flow, std::span<double> next);

/// out -= left + share * (right - left)
void subtract_blend(std::span<const double> left, std::span<const double> right, double share,
                    std::span<double> out);

/// excess = max(excess, value - (left + share * (right - left)))
void raise_to_excess(std::span<const double> value, std::span<const double> left,
                     std::span<const double> right, double share, std::span<double> excess);

/// Turns uniform numbers in (0, 1) into as many independent normal ones, in place.
void box_muller(std::span<double> radii, std::span<double> angles);

/// out = the standard normal quantile, to 1e-8, of the fraction whose bits are point ^ shift.
void normal_quantiles(std::uint64_t point, std::span<const std::uint64_t> shifts,
                      std::span<double> out);

/// One term of soft_hinges() in `out`, and in `slope` its derivative in the position, to 1e-7.
void soft_hinge_and_slope(std::span<const double> scale, std::span<const double> position,
                          const Hinge& hinge, std::span<double> out, std::span<double> slope);

/// Far slower than soft_hinges(), but right to many digits however small psi is.
void exact_soft_hinges(std::span<const double> scale, std::span<const double> position,
                       std::span<const Hinge> hinges, std::span<double> out);

}  // namespace pathwise::kernels
