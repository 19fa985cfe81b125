#include "base/time/dated_entries.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/time/periods.hpp"

namespace pathwise {
namespace {

Seconds moment_of(const Horizon& horizon, const Period& period) {
  if (period.begin_offset && horizon.has_zone()) {
    return period.begin - *period.begin_offset;
  }
  return horizon.clock().moment(period.begin +
                                (period.unit == Period::Unit::time ? 0 : horizon.day_start()));
}

Seconds moment_after(const Horizon& horizon, const Period& period) {
  const Seconds after = period.after();
  return moment_of(horizon,
                   {.begin = after,
                    .begin_offset = period.is_day() ? period.begin_offset : period.end_offset,
                    .unit = after == midnight(after) ? Period::Unit::date : Period::Unit::time});
}

Period period_of(const Value& entry, const Value& table, const Horizon& horizon) {
  if (!horizon.has_dates()) {
    throw table.error("is a table by date, which needs \"simulation.start\"");
  }
  return read_setting_period(entry.name, table, "a date such as 2025-04-01");
}

}  // namespace

void sort_by_time(std::vector<DatedEntry>& entries) {
  std::ranges::stable_sort(entries, {}, &DatedEntry::moment);
  const auto duplicate = std::ranges::adjacent_find(entries, {}, &DatedEntry::moment);
  if (duplicate != entries.end()) {
    throw duplicate[1].value->error(
        fmt::format("is for the same time as \"{}\"", duplicate->value->key));
  }
}

std::vector<DatedEntry> dated_entries(const Value& table, const Horizon& horizon) {
  std::vector<DatedEntry> entries;
  for (const Value& entry : table.items) {
    const Period period = period_of(entry, table, horizon);
    entries.push_back({moment_of(horizon, period), &entry});
    if (period.unit == Period::Unit::span &&
        (period.whole_months() != 1 || period.is_range_of_days)) {
      entries.back().end = moment_after(horizon, period);
    }
  }
  sort_by_time(entries);
  return entries;
}

std::vector<DatedEntry> deadline_entries(const Value& table, const Horizon& horizon) {
  std::vector<DatedEntry> entries;
  for (const Value& entry : table.items) {
    const Period period = period_of(entry, table, horizon);
    if (period.unit == Period::Unit::time) {
      entries.push_back({moment_of(horizon, period), &entry});
    } else {
      const Seconds end = moment_after(horizon, period);
      entries.push_back({end - 1, &entry, end});
    }
  }
  sort_by_time(entries);
  return entries;
}

}  // namespace pathwise
