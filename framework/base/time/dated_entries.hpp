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
  std::optional<Seconds> end;  ///< If the key is taken to name a period.
};

/// Throws InputError if two are for the same time.
void sort_by_time(std::vector<DatedEntry>& entries);

/// In the order of time. Throws InputError.
std::vector<DatedEntry> dated_entries(const Value& table, const Horizon& horizon);

/// Likewise, each with the last moment that it takes in: the end of its day or period, or its time.
std::vector<DatedEntry> deadlines(const Value& table, const Horizon& horizon);

}  // namespace pathwise
