// The comparison of a sweep as LaTeX.
#pragma once

#include <string>

#include "output/summary/summary.hpp"

namespace pathwise {

/// A file that compiles alone, and that a paper can also \input.
std::string latex_document(const ComparisonTable& comparison);

}  // namespace pathwise
