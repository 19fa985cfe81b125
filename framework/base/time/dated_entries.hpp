// The entries of a setting whose keys are dates.
#pragma once

#include <optional>
#include <vector>

#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// An entry of a table whose keys are dates.
struct DatedEntry {
  Seconds moment = 0;
  const Value* value = nullptr;
  std::optional<Seconds> end;  ///< Set only if the key names a period, such as Q1-25.
};

/// Throws InputError if two entries are for the same time.
void sort_by_time(std::vector<DatedEntry>& entries);

/// The table's entries, sorted by time. Throws InputError.
std::vector<DatedEntry> dated_entries(const Value& table, const Horizon& horizon);

/// Like dated_entries(), but an entry's moment is the last one that its key covers: the last second
/// of a day or a period, or the time itself.
std::vector<DatedEntry> deadline_entries(const Value& table, const Horizon& horizon);

}  // namespace pathwise
