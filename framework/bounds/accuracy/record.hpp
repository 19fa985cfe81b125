// The steps that the search for an accuracy took for one method.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

/// Why the search ended.
enum class Stop { accuracy, time_limit, memory, settings, gap, noise, one_bound };
inline constexpr std::array kStopNames = {"accuracy", "time_limit", "memory",   "settings",
                                          "gap",      "noise",      "one_bound"};

struct AccuracyRecord {
  /// One sample of one fit.
  struct Round {
    Value chosen;  ///< A table whose entries are named by dotted key.
    bool is_final = false;
    std::optional<double> gap;
    std::optional<double> width;
  };

  double asked = 0;
  Stop stop = Stop::accuracy;
  std::vector<Round> rounds;

  /// The round that gave the bounds.
  [[nodiscard]] const Round& last_final() const {
    return *std::find_if(rounds.rbegin(), rounds.rend(),
                         [](const Round& round) { return round.is_final; });
  }
};

}  // namespace pathwise
