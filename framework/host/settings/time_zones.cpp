#include "host/settings/time_zones.hpp"

#include <date/tz.h>
#include <fmt/core.h>

#include <vector>

#include "toolkit/readers/text/mistakes.hpp"

namespace pathwise {
namespace {

using Changes = Clock::Changes;

const date::time_zone& zone_named(const Value& name) {
  std::vector<std::string> names;
  try {
    for (const date::time_zone& zone : date::get_tzdb().zones) {
      if (zone.name() == name.text) {
        return zone;
      }
      names.push_back(zone.name());
    }
  } catch (const std::runtime_error& error) {
    throw name.error(
        fmt::format("needs the system's time zones (Debian: tzdata): {}", error.what()));
  }
  throw name.error(fmt::format("is {}, which is no time zone such as \"Europe/Berlin\"{}",
                               in_quotes(name.text), suggestion(name.text, names)));
}

Changes changes_of(const date::time_zone& zone) {
  const auto moment = [](int year) {
    return date::sys_seconds(std::chrono::seconds(begin_of({year, 1})));
  };
  Changes changes;
  for (date::sys_seconds from = moment(1900); from < moment(2500);) {
    const date::sys_info info = zone.get_info(from);
    changes.emplace_back(from.time_since_epoch().count(), info.offset.count());
    from = info.end;
  }
  return changes;
}

}  // namespace

Clock clock_of_zone(const Value& name) { return Clock::with_changes(changes_of(zone_named(name))); }

// The library reads the changes that the zone's file lists, and not its rule for later years.
void require_known_changes(const Value& name, Seconds until) {
  constexpr int kLastListedYear = 2037;
  const Seconds last = changes_of(zone_named(name)).back().first;
  if (date_of(last).year >= kLastListedYear && until > last + 120 * kDay) {
    throw name.error(fmt::format(
        "has clock changes that are known only until {}; for later hours, leave it out and give "
        "\"simulation.start\" an offset",
        date_text(last)));
  }
}

}  // namespace pathwise
