// Nonnegative least squares, with sparse solutions.
#pragma once

#include <vector>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// Finds nonnegative weights, most of them zero, such that the weighted sum of the rows of
/// `candidates` lies within `tolerance` of `target`. If there are none, it gets as near as it can.
std::vector<double> nonnegative_weights(Matrix candidates, std::vector<double> target,
                                        double tolerance);

}  // namespace pathwise
