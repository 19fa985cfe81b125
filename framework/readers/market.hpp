// Market data for price models, from the settings or from the files that they name.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pathwise/option.hpp"
#include "pathwise/problem.hpp"

namespace pathwise {

struct InitialCurves {
  std::vector<std::vector<double>> prices;  ///< By commodity, then stage; all positive.
  std::optional<double> stage_discount;     ///< If the file gives one, as the authors' do.
  std::optional<int> first_month;           ///< 1 to 12, if the file has months or dates.
};

/// The declaration of `curves`: a file, or a table with a curve per commodity.
Option curves_option();

/// Reads the curves of `commodities` for a lognormal model. Throws InputError.
InitialCurves read_curves(const Value& curves, const std::vector<std::string>& commodities,
                          const Simulation& simulation);

/// Annualised volatility loadings of forward contracts.
struct Loadings {
  int commodities = 0;
  int months = 0;  ///< 12, or 1 if they do not depend on the calendar month.
  int factors = 0;
  int maturities = 0;
  std::vector<double> values;

  /// All indices count from 0. Maturity 0 is the contract that delivers at the end of the step.
  [[nodiscard]] double at(int commodity, int month, int factor, int maturity) const {
    return values[((commodity * months + month) * factors + factor) * maturities + maturity];
  }
};

/// Reads the authors' format or a tidy CSV, with all its factors. Throws InputError.
Loadings read_loadings(const Value& file, const std::vector<std::string>& commodities);

}  // namespace pathwise
