// How well a price model fits its history, in figures that an analyst can judge.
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
  /// By nearby contract from the first; NaN where none was fitted.
  struct Series {
    std::vector<double> observed;
    std::vector<double> fitted;
  };
  struct Commodity {
    std::string name;
    bool is_normal = false;
    Series volatility;   ///< A fraction, or under normal dynamics money.
    Series correlation;  ///< With its front contract.
    /// Of the spread between the front contract and one about half a year later: that one's nearby
    /// number, and the share of the variance that the model keeps. 0 and NaN if there is none.
    int spread_to = 0;
    double spread_kept = 0;
  };
  /// Of two commodities' front contracts.
  struct Correlation {
    std::string first;
    std::string second;
    double observed = 0;
    double fitted = 0;
  };
  /// The share of its variance that the model keeps. Of several margins, the worst.
  struct Margin {
    double front = 1;
    double horizon = 1;  ///< Summed over the stages, each up to its delivery.
  };

  CalibrationWindow window;
  std::vector<double> explained;
  std::vector<Commodity> commodities;
  std::vector<Correlation> correlations;
  std::optional<Margin> margin;  ///< Empty unless the asset has one that the history moves.
  Value parameters;
};

CalibrationSummary summarise_calibration(const Calibration& calibration, const Problem& problem);

/// Empty if the model keeps about all of the margin's variance.
std::string warning_on_margin(const CalibrationSummary& fit);

/// As the results' `market.calibration`.
Json json_of(const CalibrationSummary& summary);

}  // namespace pathwise
