#include "base/time/zones.hpp"

#include <date/tz.h>
#include <fmt/core.h>
#include <unicode/basictz.h>
#include <unicode/tzrule.h>
#include <unicode/tztrans.h>

#include <algorithm>
#include <array>
#include <memory>

#include "base/text/mistakes.hpp"
#include "base/text/text.hpp"

namespace pathwise {
namespace {

struct Region {
  std::string_view zone;
  double winter_hours = 0;                ///< Ahead of UTC. Summer is an hour more.
  std::array<std::string_view, 3> names;  ///< By Abbreviation::Season.
};

// CST is that of America's exchanges. IST is left out, since three countries have one.
constexpr auto kRegions = std::to_array<Region>({
    {"Europe/London", 0, {" wet ", " west bst ", " londontime uktime uklocal "}},
    {"Europe/Berlin", 1, {" cet mez ", " cest mesz ", " centraleuropean berlintime paristime "}},
    {"Europe/Helsinki", 2, {" eet oez ", " eest oesz ", " easterneuropean "}},
    {"America/New_York",
     -5,
     {" est ", " edt ", " et ept easterntime timeeastern easternprevailing "}},
    {"America/Chicago",
     -6,
     {" cst ", " cdt ", " ct cpt centraltime timecentral centralprevailing "}},
    {"America/Denver",
     -7,
     {" mst ", " mdt ", " mt mpt mountaintime timemountain mountainprevailing "}},
    {"America/Los_Angeles",
     -8,
     {" pst ", " pdt ", " pt ppt pacifictime timepacific pacificprevailing "}},
    {"America/Sao_Paulo", -3, {" brt "}},
    {"Asia/Singapore", 8, {" sgt hkt awst "}},
    {"Asia/Tokyo", 9, {" jst kst "}},
    {"Australia/Darwin", 9.5, {" acst "}},
    {"Australia/Adelaide", 9.5, {"", " acdt "}},
    {"Australia/Brisbane", 10, {" aest "}},
    {"Australia/Sydney", 10, {"", " aedt ", " aet "}},
    {"Pacific/Auckland", 12, {" nzst ", " nzdt ", " nzt "}},
});

// The system's data is the more recent, but lists the changes only until 2037. ICU has their rule.
void add_later_changes(const std::string& name, Seconds until, Clock::Changes& changes) {
  constexpr int kLastListedYear = 2037;
  constexpr double kMilliseconds = 1000;
  if (date_of(changes.back().first).year < kLastListedYear) {
    return;
  }
  const std::unique_ptr<icu::TimeZone> zone(icu::TimeZone::createTimeZone(name.c_str()));
  const auto& rules = static_cast<const icu::BasicTimeZone&>(*zone);
  for (icu::TimeZoneTransition next;
       changes.back().first < until &&
       rules.getNextTransition(kMilliseconds * changes.back().first, 0, next) != 0;) {
    changes.emplace_back(
        next.getTime() / kMilliseconds,
        (next.getTo()->getRawOffset() + next.getTo()->getDSTSavings()) / kMilliseconds);
  }
}

Clock clock_of(const date::time_zone& zone) {
  const Seconds until = begin_of({2500, 1});
  Clock::Changes changes;
  for (Seconds from = begin_of({1900, 1}); from < until;) {
    const date::sys_info info = zone.get_info(date::sys_seconds(std::chrono::seconds(from)));
    changes.emplace_back(from, info.offset.count());
    from = info.end.time_since_epoch().count();
  }
  add_later_changes(zone.name(), until, changes);
  return Clock::with_changes(std::move(changes));
}

const std::vector<date::time_zone>& system_zones() try {
  return date::get_tzdb().zones;
} catch (const std::runtime_error& error) {
  throw InputError(
      fmt::format("the system's time zones are needed (Debian: tzdata): {}", error.what()));
}

}  // namespace

std::optional<Clock> find_clock(std::string_view name) {
  std::string_view rest = name;
  rest.remove_prefix(is_in_word_list(folded(name.substr(0, 3)), " utc gmt ") ? 3 : 0);
  if (const std::optional<Seconds> offset = rest.empty() ? 0 : take_offset(rest)) {
    return rest.empty() && !name.empty() ? std::optional(Clock::with_changes({{0, *offset}}))
                                         : std::nullopt;
  }
  const auto zone = std::ranges::find(system_zones(), name, &date::time_zone::name);
  return zone != system_zones().end() ? std::optional(clock_of(*zone)) : std::nullopt;
}

Clock clock_of_zone(const Value& name) {
  if (std::optional<Clock> clock = find_clock(name.text)) {
    return *std::move(clock);
  }
  std::vector<std::string> names(system_zones().size());
  std::ranges::transform(system_zones(), names.begin(), &date::time_zone::name);
  throw name.error(
      fmt::format(R"(is {}, which is no time zone such as "Europe/Berlin" or "UTC+1"{})",
                  in_quotes(name.text), suggestion(name.text, names)));
}

std::optional<Abbreviation> find_abbreviation(std::string_view word) {
  using enum Abbreviation::Season;
  for (const Region& region : kRegions) {
    for (const Abbreviation::Season season : {winter, summer, prevailing}) {
      if (is_in_word_list(word, region.names[static_cast<int>(season)])) {
        const double hours = region.winter_hours + (season == summer ? 1 : 0);
        return Abbreviation{region.zone, season, static_cast<Seconds>(hours * kHour)};
      }
    }
  }
  return std::nullopt;
}

std::optional<Seconds> take_offset(std::string_view& text) {
  if (!text.starts_with('+') && !text.starts_with('-')) {
    return std::nullopt;
  }
  const std::size_t size = std::min(text.find_first_not_of("0123456789:", 1), text.size());
  std::string digits(text.substr(1, size - 1));
  std::erase(digits, ':');
  const int sign = text.front() == '-' ? -1 : 1;
  text.remove_prefix(size);
  if (digits.empty() || digits.size() > 4) {
    return std::nullopt;
  }
  const auto [hours, minutes] = std::div(std::stoi(digits) * (digits.size() <= 2 ? 100 : 1), 100);
  return hours <= 14 && minutes < 60 ? std::optional(sign * (hours * kHour + minutes * kMinute))
                                     : std::nullopt;
}

}  // namespace pathwise
