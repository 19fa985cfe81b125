// Supplies the parameters of a FactorModel that the user has left out.
#pragma once

#include "markets/calibration/factor_calibration.hpp"
#include "markets/model/factor_parameters.hpp"
#include "markets/model/market_data.hpp"

namespace pathwise {

/// A parameter comes from its commodity's futures or spot history, and is otherwise zero. A spot
/// history may add factors, and shapes today's curve in `data`. Throws InputError.
FactorCalibration complete_parameters(const Setup& setup, MarketData& data,
                                      FactorParameters& model);

}  // namespace pathwise
