// Curves in the format of the paper's authors.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "data/curves/curves.hpp"
#include "data/files/authors_format.hpp"

namespace pathwise {

/// Throws InputError.
InitialCurves read_authors_curves(const Text& text, const std::vector<std::string>& commodities,
                                  const Horizon& horizon,
                                  const std::function<bool(const std::string&)>& has_any_sign);

}  // namespace pathwise
