// Calibrates the correlations between two commodities' factors to their spot histories.
#pragma once

#include <span>

#include "markets/calibration/valid_correlations.hpp"
#include "markets/spot/spot_model.hpp"

namespace pathwise {

struct PlacedSpotModel {
  const SpotModel& model;
  std::span<const int> places;  ///< By factor: its index in the whole market, or -1.
};

/// The least-squares problem in the correlations that `given` leaves out. Its targets are the
/// correlations of the two prices' moves, over each lag and from each hour of the day.
CorrelationBlock spot_correlation_block(const PlacedSpotModel& one, const PlacedSpotModel& other,
                                        const Matrix& given);

}  // namespace pathwise
