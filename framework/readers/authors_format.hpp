// The text files that Yang, Nadarajah and Secomandi publish: a header of four counts, then numbers.
// They name no commodities, so those come in the order in which the experiment lists them.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "readers/curves/curves.hpp"
#include "readers/loadings/loadings.hpp"
#include "readers/text.hpp"

namespace pathwise {

/// Whether the text, after any title, begins as such a file does.
bool has_authors_format(const Text& text);

/// Each throws InputError.
InitialCurves read_authors_curves(const Text& text, const std::vector<std::string>& commodities,
                                  const Horizon& horizon,
                                  const std::function<bool(const std::string&)>& has_any_sign);
Loadings read_authors_loadings(const Text& text, const std::vector<std::string>& commodities);

}  // namespace pathwise
