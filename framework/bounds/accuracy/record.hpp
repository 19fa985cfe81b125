// How a method went for the accuracy that was asked for.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "pathwise/value.hpp"

namespace pathwise {

/// Why it went no further.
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
  std::vector<Round> rounds;  ///< The last gave the bounds.
};

}  // namespace pathwise
