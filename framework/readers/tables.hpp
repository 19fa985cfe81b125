// Curves and loadings from CSV tables.
#pragma once

#include <string>
#include <vector>

#include "readers/csv.hpp"
#include "readers/market.hpp"

namespace pathwise {

/// A column per commodity and a row per stage. Throws InputError.
InitialCurves curves_from_table(const Table& table, const std::vector<std::string>& commodities,
                                const Simulation& simulation);

/// The headers that a table of loadings must have.
std::vector<std::string> loadings_headers();

/// A row per loading. Throws InputError.
Loadings loadings_from_table(const Table& table, const std::vector<std::string>& commodities);

}  // namespace pathwise
