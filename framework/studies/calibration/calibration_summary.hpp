// Compares a calibrated price model with its history, in figures that an analyst can judge.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/json/json_fwd.hpp"
#include "pathwise/calibration.hpp"
#include "pathwise/problem.hpp"
#include "studies/calibration/foresight_check.hpp"
#include "studies/calibration/spot_statistics.hpp"

namespace pathwise {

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
  std::vector<SpotWindow> spot_windows;
  // These two are empty without compare_with_spot_prices().
  std::vector<std::vector<SpotChart>> spot_charts;  ///< By spot window.
  std::optional<ForesightCheck> foresight;
};

CalibrationSummary summarise_calibration(const Calibration& calibration, const Problem& problem);

/// Adds the charts and the check, which simulate the model over its spot histories, if it has any.
void compare_with_spot_prices(const Calibrated& model, const Problem& problem,
                              const Horizon& horizon, CalibrationSummary& summary);

/// Warns if the model misses what the asset lives on: its margin's variance, or its value with
/// foresight.
std::vector<std::string> warnings_on(const CalibrationSummary& calibration);

/// Returns the results' `market.calibration`.
Json json_of(const CalibrationSummary& summary);

}  // namespace pathwise
