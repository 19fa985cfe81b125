// Splits delimited text into rows and cells.
#pragma once

#include <limits>

#include "readers/tables/grid.hpp"
#include "readers/text.hpp"

namespace pathwise {

/// The first `most_rows` rows that are not blank. Throws InputError past the limits on size.
Grid split_text(const Text& text, char delimiter, int most_rows = std::numeric_limits<int>::max());

}  // namespace pathwise
