// Vector kernels on batches of paths. The instruction set is chosen at run time. Rows of paths
// hold a multiple of kPathMultiple numbers.
#pragma once

#include <cstdint>
#include <span>

#include "numerics/graph.hpp"
#include "pathwise/batch.hpp"

namespace pathwise::kernels {

enum class Update { overwrite, add };

/// out = weights * in, or out += weights * in. The columns of `in` and `out` are paths.
void multiply(Rows<const double> weights, Rows<const double> in, Rows<double> out,
              Update update = Update::overwrite);

/// sums[i][j] += the sum over paths of a[i] * b[j].
void correlate(Rows<const double> a, Rows<const double> b, Rows<double> sums);

/// Takes any number of values.
bool all_finite(std::span<const double> values);

/// out = a - b
void subtract(std::span<const double> a, std::span<const double> b, std::span<double> out);

/// sums += weights * (a - b), row by row.
void add_weighted_difference(Rows<const double> a, Rows<const double> b,
                             std::span<const double> weights, Rows<double> sums);

/// Adds visits * shares to both `flow` and `next`.
void add_flow(std::span<const double> visits, std::span<const double> shares,
              std::span<double> flow, std::span<double> next);

/// out = scale * exp(shift + the sum of the terms, each times its weight). Overflow gives infinity.
void lognormal(double scale, double shift, const double* weights, Rows<const double> terms,
               std::span<double> out);

/// out = scale * exp(shift + weight * term)
inline void lognormal(double scale, double shift, double weight, std::span<const double> term,
                      std::span<double> out) {
  lognormal(scale, shift, &weight, {term.data(), 1, static_cast<int>(term.size())}, out);
}

/// Turns uniform numbers in (0, 1) into as many independent normal ones, in place.
void box_muller(std::span<double> radii, std::span<double> angles);

/// out = the standard normal quantile, to 1e-8, of the fraction whose bits are point ^ shift.
void normal_quantiles(std::uint64_t point, std::span<const std::uint64_t> shifts,
                      std::span<double> out);

inline constexpr int kMostRanks = 8;

/// On each path, the highest of the rows of scale * in + shift, in falling order. `out` has no more
/// rows than `in` or kMostRanks.
void highest(Rows<const double> in, std::span<const double> scales, std::span<const double> shifts,
             Rows<double> out);

/// Three rows: on each path, the 2, 4 and 8-norms of the rows of scale * in.
void norms(Rows<const double> in, std::span<const double> scales, Rows<double> out);

/// out = log(in) + shift, for positive numbers.
void logarithm(std::span<const double> in, double shift, std::span<double> out);

/// weight * psi(position + shift, width). The width is positive.
struct Hinge {
  double weight = 1;
  double shift = 0;
  double width = 0;
};

/// psi(a, h) = a Phi(a / h) + h phi(a / h): the mean of max(a + h z, 0) for a standard normal z.
/// out = scale * the sum of one or more hinges, each to 1e-9 of its width. A hinge is zero from
/// 6.5 widths below its bend.
void soft_hinges(std::span<const double> scale, std::span<const double> position,
                 std::span<const Hinge> hinges, std::span<double> out);
/// Far slower, but right to many digits however small psi is.
void exact_soft_hinges(std::span<const double> scale, std::span<const double> position,
                       std::span<const Hinge> hinges, std::span<double> out);

/// best = the highest value among the arcs. `ahead` has a row per landing, and one of zeros.
void best_arc(std::span<const Arc> arcs, Rows<const double> payoffs, Rows<const double> ahead,
              std::span<double> best);

/// best = tau * log(sum of exp(value / tau)), and `shares` gets its derivative in each arc's value.
void soft_best_arc(std::span<const Arc> arcs, Rows<const double> payoffs, Rows<const double> ahead,
                   double tau, std::span<double> best, Rows<double> shares);

/// A row of `best` for each of the stage's first windows: the highest value among its trades.
/// `ahead` has a row per target. It is linear between two, plus share * (1 - share) times the
/// first one's row of `bulges`, if that has rows.
void best_trades(const TradeStage& stage, Rows<const double> payoffs, Rows<const double> ahead,
                 Rows<double> best, Rows<const double> bulges = {});

/// out -= left + share * (right - left)
void subtract_blend(std::span<const double> left, std::span<const double> right, double share,
                    std::span<double> out);

/// excess = max(excess, value - (left + share * (right - left)))
void raise_to_excess(std::span<const double> value, std::span<const double> left,
                     std::span<const double> right, double share, std::span<double> excess);

}  // namespace pathwise::kernels
