// Finds the header of a table, and turns a transposed table into one with a row per quote.
#pragma once

#include <string>
#include <vector>

#include "data/infer/infer.hpp"

namespace pathwise {

/// How much a row looks like a header. `names` are headers that are asked for.
int header_score(const Grid& grid, int row, const std::vector<std::string>& names, Purpose purpose);

/// Whether that score leaves no doubt.
bool is_sure_header(int score);

/// A table whose header is itself a quote loses it, and one with a second header below ends there.
/// Throws InputError.
Table with_a_quote_per_row(Table table, const Wanted& wanted);

}  // namespace pathwise
