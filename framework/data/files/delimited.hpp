// Splits delimited text, such as CSV, into rows and cells.
#pragma once

#include <limits>

#include "base/text/text.hpp"
#include "data/files/grid.hpp"

namespace pathwise {

/// The first `most_rows` rows that are not blank. Throws InputError past the limits on size.
Grid split_text(const Text& text, char separator, int most_rows = std::numeric_limits<int>::max());

}  // namespace pathwise
