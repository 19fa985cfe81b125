// The loadings of forward contracts on factors, from a file.
#pragma once

#include <string>
#include <vector>

#include "data/files/table_file.hpp"
#include "data/tables/quotes.hpp"
#include "pathwise/toolkit/curves.hpp"

namespace pathwise {

/// Reads the authors' format or a table with a row per loading, with all its factors. The setting
/// has one of table_forms(). Throws InputError.
Loadings read_loadings(const Value& setting, const std::vector<std::string>& commodities,
                       Remarks& remarks, const FileReader& read_file = read_data_file);

}  // namespace pathwise
