// Calibrates one commodity's factors to the covariance of its own contracts.
#pragma once

#include <span>

#include "markets/calibration/targets.hpp"

namespace pathwise {

/// The highest mean reversion that is calibrated, per year. Monthly contracts hardly move with a
/// faster factor, so calibration would give it a huge volatility.
inline constexpr double kFastestCalibrated = 12;

/// Sets the parameters that are left out. `given` has the factors' correlations, of which some may
/// be left out too. With `may_reorder`, interchangeable factors are sorted slowest first.
void calibrate_commodity(const CovarianceTargets& targets, std::span<Factor> factors,
                         const Matrix& given, bool may_reorder);

}  // namespace pathwise
