// Least squares from sample moments.
#pragma once

#include "numerics/matrix.hpp"
#include "numerics/sample_moments.hpp"

namespace pathwise {

/// Directions with less than this share of a function's variance are damped, not fitted.
inline constexpr double kDefaultRidge = 1e-10;

/// A row of weights per target. A function that is constant on the sample takes the intercept;
/// without one there is none. Collinear functions share their weight.
Matrix regress(const SampleMoments& moments, double ridge = kDefaultRidge);

}  // namespace pathwise
