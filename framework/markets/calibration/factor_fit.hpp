// Fits factors with mean reversion to the covariance of the returns, by least squares.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "markets/calibration/returns.hpp"
#include "markets/model/factor.hpp"

namespace pathwise {

struct FactorFit {
  Matrix covariance;  ///< Of the returns' columns, under the fitted model.
  Remarks remarks;
};

/// Sets what is left out of the factors whose commodity has returns, and all correlations that are.
/// Each commodity is fitted by itself, and then all correlations together. The factors are in the
/// order of their commodities, and `motions` has their full names. Throws InputError, about the
/// setting `history`, if the contracts are too few for the horizon.
FactorFit fit_factors(const Value& history, const Returns& returns, const Horizon& horizon,
                      const std::vector<std::string>& motions, std::span<Factor> factors,
                      Matrix& correlations);

}  // namespace pathwise
