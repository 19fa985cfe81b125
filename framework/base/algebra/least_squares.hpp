// Small nonlinear least squares, by Eigen's Levenberg-Marquardt.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace pathwise {

/// Returns the same number of residuals at every call, and at least one per parameter.
using Residuals = std::function<std::vector<double>(std::span<const double> parameters)>;

/// Moves the parameters, which should be of order one, to a local minimum of the sum of squared
/// residuals. Returns that sum. It stops when a step lowers the sum by less than the share
/// `tolerance`.
double minimize_squares(const Residuals& residuals, std::span<double> parameters,
                        double tolerance = 0x1p-26);

}  // namespace pathwise
