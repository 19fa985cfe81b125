// The correlations of the Brownian motions. Commodity c has 2c (long) and 2c + 1 (short).
#pragma once

#include <string>
#include <vector>

#include "numerics/matrix.hpp"
#include "pathwise/option.hpp"

namespace pathwise {

Option correlations_option();

/// `list` may be null. Throws InputError unless the matrix is positive semidefinite.
Matrix read_correlations(const Value* list, const std::vector<std::string>& commodities);

}  // namespace pathwise
