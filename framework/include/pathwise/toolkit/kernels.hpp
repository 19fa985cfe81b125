// Toolkit: vector kernels on batches of paths. The instruction set is chosen at run time.
//
// - A row holds a multiple of kPathMultiple numbers, one per path.
// - An output must not overlap an input, unless both are one and the same row.
#pragma once

#include <span>

#include "pathwise/batch.hpp"

namespace pathwise::kernels {

enum class Update { overwrite, add };

/// out = weights * in, or out += weights * in. The columns of `in` and `out` are paths.
void multiply(Rows<const double> weights, Rows<const double> in, Rows<double> out,
              Update update = Update::overwrite);

/// sums[i][j] += the sum over paths of a[i] * b[j].
void correlate(Rows<const double> a, Rows<const double> b, Rows<double> sums);

/// out = scale * exp(shift + the sum of the terms, each times its weight). Overflow gives infinity.
void lognormal(double scale, double shift, const double* weights, Rows<const double> terms,
               std::span<double> out);

/// out = scale * exp(shift + weight * term)
inline void lognormal(double scale, double shift, double weight, std::span<const double> term,
                      std::span<double> out) {
  lognormal(scale, shift, &weight, {term.data(), 1, static_cast<int>(term.size())}, out);
}

inline constexpr int kMaxRanks = 8;

/// On each path, writes the largest of the rows of scale * in + shift, in falling order. `out` has
/// at most kMaxRanks rows, and no more than `in`.
void highest(Rows<const double> in, std::span<const double> scales, std::span<const double> shifts,
             Rows<double> out);

/// Writes three rows: on each path, the 2, 4 and 8-norms of the rows of scale * in.
void norms(Rows<const double> in, std::span<const double> scales, Rows<double> out);

/// out = log(in) + shift, for positive numbers.
void logarithm(std::span<const double> in, double shift, std::span<double> out);

/// A smoothed max(x, 0): weight * psi(position + shift, width), as below. The width is positive.
struct Hinge {
  double weight = 1;
  double shift = 0;
  double width = 0;
};

/// psi(a, h) = a Phi(a / h) + h phi(a / h): the mean of max(a + h z, 0) for a standard normal z.
/// out = scale * the sum of one or more hinges, each to 1e-9 of its width. A hinge is zero from
/// 6.5 widths below its kink.
void soft_hinges(std::span<const double> scale, std::span<const double> position,
                 std::span<const Hinge> hinges, std::span<double> out);

}  // namespace pathwise::kernels
