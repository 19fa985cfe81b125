// Finds the header of a table of quotes, and turns a transposed table into a long one.
#pragma once

#include <string>
#include <vector>

#include "toolkit/readers/tables/table.hpp"

namespace pathwise {

/// How much a row looks like such a header. `names` are headers that are asked for.
int quotes_header_score(const Grid& grid, int row, const std::vector<std::string>& names);

/// Whether that score leaves no doubt.
bool is_sure_header(int score);

/// Melts a table that has a column per delivery. One whose header is itself a quote loses its
/// header, and one with a second header below ends there. Throws InputError.
Table with_a_quote_per_row(Table table, const std::string& commodity);

/// A row per price in the columns from `first` on, beginning with the row `data`. Discount factors,
/// which have a row of their own, become a column. Throws InputError.
Table melted(const Table& table, int first, const Row& data);

/// For a table that was melted: throws InputError if columns have dates of their own beside them,
/// which differ from the first.
void check_one_date_per_row(const Table& table);

/// Whether the cell can be read as a date or a period, in any way.
bool is_period(std::string_view cell, bool takes_numbers);

}  // namespace pathwise
