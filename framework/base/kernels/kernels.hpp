// The vector kernels that only the framework needs. They follow the rules of the public ones.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "pathwise/toolkit/kernels.hpp"

namespace pathwise::kernels {

/// Unlike the other kernels, this accepts a span of any length.
bool all_finite(std::span<const double> values);

/// Adds a Gram matrix: sums[i][j] += dot(rows[i], rows[j]) for j <= i. Above the diagonal the sums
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

/// Sums of weight^n * value^k for n = 1 (`first`), 2 and 4. Each array is indexed by k.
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

/// Writes one term of soft_hinges() to `out`, and its derivative with respect to the position to
/// `slope`. The derivative is accurate to 1e-7.
void soft_hinge_and_slope(std::span<const double> scale, std::span<const double> position,
                          const Hinge& hinge, std::span<double> out, std::span<double> slope);

/// Far slower than soft_hinges(), but keeps its relative accuracy where the hinge is nearly zero.
void exact_soft_hinges(std::span<const double> scale, std::span<const double> position,
                       std::span<const Hinge> hinges, std::span<double> out);

}  // namespace pathwise::kernels
