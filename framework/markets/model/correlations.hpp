// The correlations of the factors' Brownian motions, as the settings give them.
#pragma once

#include <string>
#include <vector>

#include "pathwise/option.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// `list` may be null, and `factor_names` are such as "gas.long". Pairs that are not listed become
/// kLeftOut. Throws InputError.
Matrix read_correlations(const Value* list, const std::vector<std::string>& factor_names);

/// Throws InputError about `setting` unless the matrix is positive semidefinite.
void check_semidefinite(const Value& setting, const Matrix& matrix,
                        const std::vector<std::string>& factor_names,
                        std::string_view of_the_others);

/// The setting that gives this matrix.
Value correlations_value(const Matrix& matrix, const std::vector<std::string>& factor_names);

}  // namespace pathwise
