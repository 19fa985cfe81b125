// Judges a calibration to spot prices by what the asset lives on: its value with perfect foresight,
// on the real history and on histories that the model simulates for the same dates.
#pragma once

#include "pathwise/calibration.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// The history is cut into stretches as long as the horizon, and each figure is a mean over them.
struct ForesightCheck {
  static constexpr double kTolerance = 0.15;

  double real = 0;
  double simulated = 0;  ///< The mean over the simulated histories.
  double lowest = 0;     ///< The least and the most of any one of those.
  double highest = 0;
  int stretches = 0;
  int histories = 0;

  /// It fails if `simulated` misses `real` by more than the tolerance, and chance does not explain
  /// that.
  [[nodiscard]] bool passed() const;
};

/// Commodities without a spot history keep today's forward prices.
ForesightCheck check_foresight(const SpotComparison& comparison, const Problem& problem,
                               const Horizon& horizon);

}  // namespace pathwise
