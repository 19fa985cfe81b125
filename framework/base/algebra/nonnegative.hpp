// Sparse solutions of linear equations in numbers that must not be negative.
#pragma once

#include <vector>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// Weights of the rows of `candidates`, none negative and few positive, whose sum lies within
/// `tolerance` of `target`, or else as near as any can.
std::vector<double> nonnegative_weights(Matrix candidates, std::vector<double> target,
                                        double tolerance);

}  // namespace pathwise
