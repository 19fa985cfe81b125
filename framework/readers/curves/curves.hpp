// Today's forward curves and discount factors, from a price model's settings.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "pathwise/option.hpp"
#include "readers/curves/quotes.hpp"
#include "readers/tables/table_file.hpp"
#include "readers/time/horizon.hpp"

namespace pathwise {

struct InitialCurves {
  std::vector<std::vector<double>> prices;  ///< By commodity, then stage; all positive.
  std::vector<double> discount;             ///< By stage.
  std::optional<int> first_month;           ///< 1 to 12, if the calendar or the quotes say it.
  Remarks remarks;
};

/// The declarations of `curves`, `curve_shape` and `interest_rate`.
std::vector<Option> curve_options();

/// `options` is a table with those, for a lognormal model. Throws InputError.
InitialCurves read_curves(const Value& options, const std::vector<std::string>& commodities,
                          const Horizon& horizon, const FileReader& read_file = read_data_file);

}  // namespace pathwise
