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
  /// By commodity: the same prices, with their contracts. A curve that is left to a spot history
  /// has no Curve::stages, and its prices mean nothing yet.
  std::vector<Curve> curves;
};

// `options` is a table with curve_options().

CurveRequest curve_request(const Value& options, const Horizon& horizon,
                           const std::string& commodity);
bool gives_curve(const Value& options, const std::string& commodity);

/// The commodity's entry in a table such as `spot` or `history`. It is null if either is missing.
const Value* entry_for(const Value& options, const char* key, const std::string& commodity);

/// Reads every commodity's curve. Today's cash price is laid over it, unless it has a spot history,
/// which says how that price fades. `known` supplies those that the setting `curves` leaves out.
/// Throws InputError.
InitialCurves read_curves(const Value& options, const std::vector<std::string>& commodities,
                          const Horizon& horizon, const FileReader& read_file = read_data_file,
                          const std::map<std::string, Curve>& known = {});

}  // namespace pathwise
