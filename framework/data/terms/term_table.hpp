// A term or a rate from a table in a file.
#pragma once

#include "data/files/table_file.hpp"
#include "data/tables/quotes.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// Returns the setting as if its rows were written in the experiment: a table by date, or a list by
/// stage. Each entry's place is its row. `one` declares a single value. Throws InputError.
Value read_term_table(const Value& setting, const Option& one, const Horizon& horizon,
                      Remarks& remarks, const FileReader& read_file = read_data_file);

}  // namespace pathwise
