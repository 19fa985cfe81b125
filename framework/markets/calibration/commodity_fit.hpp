// Fits one commodity's factors to the covariance of its own contracts.
#pragma once

#include <span>

#include "markets/calibration/targets.hpp"

namespace pathwise {

/// Monthly contracts cannot show a factor that fades faster, and a fit would take it for a very
/// large one.
inline constexpr double kFastestFitted = 12;

/// Sets the parameters that are left out. `given` has the factors' correlations, of which some may
/// be left out too. Where factors differ only in what is fitted, the first fades slowest.
void fit_commodity(const Targets& targets, std::span<Factor> factors, const Matrix& given,
                   bool may_reorder);

}  // namespace pathwise
