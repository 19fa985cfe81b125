// Today's forward curves and discount factors, from a price model's settings.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "pathwise/option.hpp"
#include "readers/curves/quoted_curve.hpp"
#include "readers/tables/table_file.hpp"
#include "readers/time/horizon.hpp"

namespace pathwise {

struct InitialCurves {
  std::vector<std::vector<double>> prices;  ///< By commodity, then stage.
  std::vector<double> discount;             ///< By stage.
  std::optional<int> first_month;           ///< 1 to 12, if the calendar or the quotes say it.
  Remarks remarks;
  std::vector<std::vector<ForwardContract>> contracts;  ///< By commodity.
};

/// The declarations of `curves`, `curve_shape` and `interest_rate`.
std::vector<Option> curve_options();

/// The declaration of `dynamics`. Without it, all prices must be positive.
Option dynamics_option();

// `options` is a table with those.

bool has_normal_dynamics(const Value& options, const std::string& commodity);
CurveRequest curve_request(const Value& options, const Horizon& horizon,
                           const std::string& commodity);
bool gives_curve(const Value& options, const std::string& commodity);

/// `known` has curves for commodities that `curves` leaves out. Throws
/// InputError.
InitialCurves read_curves(const Value& options, const std::vector<std::string>& commodities,
                          const Horizon& horizon, const FileReader& read_file = read_data_file,
                          const std::map<std::string, Curve>& known = {});

}  // namespace pathwise
