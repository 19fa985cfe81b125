// Toolkit: reads a price model's market data from its settings: today's forward curves (from quotes
// or a vendor's file), discount factors, and loadings.
//
// - Declare curve_options() among the model's own, and call read_curves() in its constructor.
// - A mistake throws InputError, which names the file, the line and the remedy. Do not catch it.
// - MarketModel, in markets.hpp, does all this for a model that derives from it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pathwise/plugin.hpp"

namespace pathwise {

struct ForwardCurves {
  std::vector<std::vector<double>> prices;  ///< By commodity, then stage.
  std::vector<double> discount;             ///< By stage.
  std::optional<int> first_month;           ///< 1 to 12, if the calendar or the quotes say it.
};

/// Which prices a curve may have.
enum class Signs {
  /// Prices must be positive, unless the option `dynamics` makes their commodity normal.
  by_dynamics,
  any,
};

/// The declarations of `curves`, `spot`, `curve_shape`, `peak_hours` and `interest_rate`.
std::vector<Option> curve_options();
/// The declaration of `dynamics`. It is for a model that lets the user choose.
Option dynamics_option();
bool has_normal_dynamics(const Value& options, const std::string& commodity);

/// Reads the options of curve_options(). It also reports warnings, and tells --show what it read.
ForwardCurves read_curves(const Setup& setup, const std::vector<std::string>& commodities,
                          Signs signs = Signs::by_dynamics);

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

}  // namespace pathwise
