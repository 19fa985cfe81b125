// True values, by closed forms and by quadrature. No path is simulated and nothing is fitted.
#pragma once

#include <vector>

#include "pathwise/problem.hpp"

namespace pathwise::coverage {

/// The true value lies between these.
struct Truth {
  double low = 0;
  double high = 0;
};

/// Right but for rounding.
Truth exactly(double value);

/// Black's undiscounted call, where the log of the price has the given deviation.
double black(double forward, double strike, double deviation);

/// The same on the highest of several independent prices that are alike.
double call_on_highest(int prices, double forward, double strike, double deviation);

/// What moves the first commodity's spot price. The others stay as they are.
struct Factor {
  double volatility = 0;
  double mean_reversion = 0;
  double jumps_per_year = 0;
  double jump_mean = 0;
  double jump_deviation = 0;
  bool is_normal = false;  ///< It moves the price, and not its log.
};

/// Merton's undiscounted call, under a lognormal factor without mean reversion.
double merton(double forward, double strike, const Factor& factor, double years);

/// The undiscounted call under a normal factor, from its characteristic function.
double spiked_call(double forward, double strike, const Factor& factor, double years);

/// Undiscounted calls under a factor whose jumps fade, with normal or lognormal dynamics. It may
/// have no volatility, and jumps of one size. They are right to about 1e-7 of the jumps' deviation.
std::vector<double> calls_under_jumps(double forward, const std::vector<double>& strikes,
                                      const Factor& factor, double years);

/// By dynamic programming on a grid of that factor. The error is judged from a coarser grid.
Truth on_a_grid(const Problem& problem, const Factor& factor);

}  // namespace pathwise::coverage
