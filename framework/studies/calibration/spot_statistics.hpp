// The statistics by which an analyst compares a spot history with the model's simulated ones.
#pragma once

#include <string>
#include <vector>

#include "pathwise/calibration.hpp"

namespace pathwise {

/// One statistic at several points, such as the mean price at each hour.
struct SpotChart {
  std::string name;  ///< Its key in the results.
  std::string title;
  std::string axis;  ///< What the labels are.
  std::vector<std::string> labels;
  std::vector<double> observed;
  std::vector<double> fitted;  ///< The mean over the simulated histories.
};

/// The shape, the spreads, the autocorrelation and the spikes.
std::vector<SpotChart> spot_charts(const SpotComparison& comparison,
                                   const SpotComparison::Commodity& commodity);

}  // namespace pathwise
