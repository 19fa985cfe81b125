// The loadings of forward contracts on factors, from a file.
#pragma once

#include <string>
#include <vector>

#include "pathwise/toolkit/curves.hpp"
#include "toolkit/readers/tables/table_file.hpp"

namespace pathwise {

/// Reads the authors' format or a table with a row per loading, with all its factors. The setting
/// has one of source_forms(). Throws InputError.
Loadings read_loadings(const Value& setting, const std::vector<std::string>& commodities,
                       const FileReader& read_file = read_data_file);

}  // namespace pathwise
