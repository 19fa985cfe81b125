// Reads a history in any of its layouts: long, wide by contract or by nearby number, or a folder.
#pragma once

#include <string>

#include "toolkit/readers/history/settlements.hpp"
#include "toolkit/readers/tables/table_file.hpp"

namespace pathwise {

/// Fills `settlements` from its source, and says how that was read. Throws InputError.
Remarks read_settlements(Settlements& settlements, const std::string& commodity,
                         const Horizon& horizon, const FileReader& read_file);

}  // namespace pathwise
