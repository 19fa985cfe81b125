// Calibrates mean-reverting factors to the covariance of the returns, by least squares.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "markets/calibration/returns.hpp"
#include "markets/model/factor.hpp"

namespace pathwise {

struct FactorCalibration {
  Matrix covariance;  ///< Between the returns' columns, under the calibrated model.
  Remarks remarks;
};

/// Sets the parameters that are left out, for each commodity that has returns, and then all missing
/// correlations together. The factors are in the order of their commodities, and `factor_names` has
/// names such as "gas.long". Throws InputError, about the setting `history`, if the contracts are
/// too few for the horizon.
FactorCalibration calibrate_factors(const Value& history, const Returns& returns,
                                    const Horizon& horizon,
                                    const std::vector<std::string>& factor_names,
                                    std::span<Factor> factors, Matrix& correlations);

}  // namespace pathwise
