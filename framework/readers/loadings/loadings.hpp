// The loadings of forward contracts on factors, from a file.
#pragma once

#include <string>
#include <vector>

#include "pathwise/option.hpp"
#include "readers/tables/table_file.hpp"

namespace pathwise {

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

/// Reads the authors' format or a table with a row per loading, with all its factors. The setting
/// has one of source_forms(). Throws InputError.
Loadings read_loadings(const Value& setting, const std::vector<std::string>& commodities,
                       const FileReader& read_file = read_data_file);

}  // namespace pathwise
