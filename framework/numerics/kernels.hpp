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

/// out = log(in) + shift, for positive numbers.
void logarithm(std::span<const double> in, double shift, std::span<double> out);

/// psi(a, h) = a Phi(a / h) + h phi(a / h): the mean of max(a + h z, 0) for a standard normal z.
/// out = scale * psi(position + shift, width), to 1e-9 of scale * width. The width is positive.
/// It is zero from 6.5 widths below the bend.
void soft_hinge(std::span<const double> scale, std::span<const double> position, double shift,
                double width, std::span<double> out);
/// Far slower, but right to many digits however small psi is.
void exact_soft_hinge(std::span<const double> scale, std::span<const double> position, double shift,
                      double width, std::span<double> out);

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
