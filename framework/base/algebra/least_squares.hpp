// Small nonlinear least squares, by Eigen's Levenberg-Marquardt.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace pathwise {

/// Always as many, and no fewer than the parameters.
using Residuals = std::function<std::vector<double>(std::span<const double> parameters)>;

/// Moves the parameters, which are of order one, to a local minimum. Gives the sum of squares.
double minimize_squares(const Residuals& residuals, std::span<double> parameters);

}  // namespace pathwise
