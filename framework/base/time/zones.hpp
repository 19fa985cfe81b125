// Time zones, by their names in the system's database and by the abbreviations that files use.
#pragma once

#include <optional>
#include <string_view>

#include "base/time/civil.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

/// Accepts a name such as "Europe/Berlin", or an offset such as "UTC+1" or "+01:00".
std::optional<Clock> find_clock(std::string_view name);

/// Like find_clock(), for a setting. Throws InputError if there is no such zone.
Clock clock_of_zone(const Value& name);

/// What an abbreviation such as CET, CEST or EPT stands for.
struct Abbreviation {
  enum class Season : std::uint8_t { winter, summer, prevailing };

  std::string_view zone;  ///< A place that has this clock.
  Season season = Season::winter;
  Seconds offset = 0;  ///< From UTC; for the prevailing time, that of winter.
};

/// `word` is in lower case.
std::optional<Abbreviation> find_abbreviation(std::string_view word);

/// Takes an offset such as +01, -0500 or +05:30 off the front of the text.
std::optional<Seconds> take_offset(std::string_view& text);

}  // namespace pathwise
