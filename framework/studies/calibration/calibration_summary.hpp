// Compares a calibrated price model with its history, in figures that an analyst can judge.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/json/json_fwd.hpp"
#include "pathwise/calibration.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

inline constexpr const char* kCalibrationCaveat =
    "The interval covers the fitted model, and not the error of the fit. Monthly futures say "
    "little about moves within a month.";

struct CalibrationSummary {
  /// A number for each nearby contract, from the front one on. It is NaN for those not calibrated.
  struct Series {
    std::vector<double> observed;
    std::vector<double> fitted;
  };
  struct Commodity {
    std::string name;
    bool is_normal = false;
    Series volatility;   ///< A fraction, or an amount of money under normal dynamics.
    Series correlation;  ///< The correlation with the commodity's front contract.
    /// These describe the spread between the front contract and one about half a year later: the
    /// later one's nearby number, and the model's variance over the history's. 0 and NaN if there
    /// is none.
    int spread_nearby = 0;
    double spread_variance_ratio = 0;
  };
  /// The correlation between two commodities' front contracts.
  struct Correlation {
    std::string first;
    std::string second;
    double observed = 0;
    double fitted = 0;
  };
  /// The variance of the asset's margin under the model, over that in the history. If the asset has
  /// several margins, this is the worst matched.
  struct Margin {
    double front = 1;
    /// The ratio for variances summed over the stages, each up to its delivery.
    double horizon = 1;
  };

  CalibrationWindow window;
  std::vector<double> explained;
  std::vector<Commodity> commodities;
  std::vector<Correlation> correlations;
  /// Empty unless the asset has a margin that varies in the history.
  std::optional<Margin> margin;
  Value parameters;
};

CalibrationSummary summarise_calibration(const Calibration& calibration, const Problem& problem);

/// Returns a warning if the model misses much of the margin's variance or exceeds it, and else "".
std::string warning_on_margin(const CalibrationSummary& calibration);

/// Returns the results' `market.calibration`.
Json json_of(const CalibrationSummary& summary);

}  // namespace pathwise
