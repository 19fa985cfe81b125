// Market data from text, whose format is told by its content. Each function throws InputError.
#pragma once

#include <string>
#include <vector>

#include "readers/market.hpp"
#include "readers/text.hpp"

namespace pathwise {

InitialCurves curves_from_text(const Text& text, const std::vector<std::string>& commodities,
                               const Simulation& simulation);

Loadings loadings_from_text(const Text& text, const std::vector<std::string>& commodities);

}  // namespace pathwise
