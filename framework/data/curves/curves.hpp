// Today's forward curves and discount factors, from a price model's settings.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "data/curves/quoted_curve.hpp"
#include "data/files/table_file.hpp"
#include "pathwise/toolkit/curves.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

struct InitialCurves : ForwardCurves {
  Remarks remarks;
  std::vector<std::vector<ForwardContract>> contracts;  ///< By commodity.
};

// `options` is a table with curve_options().

CurveRequest curve_request(const Value& options, const Horizon& horizon,
                           const std::string& commodity);
bool gives_curve(const Value& options, const std::string& commodity);

/// Reads every commodity's curve. `known` supplies those that the setting `curves` leaves out.
/// Throws InputError.
InitialCurves read_curves(const Value& options, const std::vector<std::string>& commodities,
                          const Horizon& horizon, const FileReader& read_file = read_data_file,
                          const std::map<std::string, Curve>& known = {});

}  // namespace pathwise
