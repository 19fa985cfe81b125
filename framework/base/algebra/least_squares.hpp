// Small nonlinear least squares, by Eigen's Levenberg-Marquardt.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace pathwise {

/// Returns the same number of residuals at every call, and at least one per parameter.
using Residuals = std::function<std::vector<double>(std::span<const double> parameters)>;

/// Moves the parameters, which should be of order one, to a local minimum of the sum of squared
/// residuals. Returns that sum.
double minimize_squares(const Residuals& residuals, std::span<double> parameters);

}  // namespace pathwise
