// The dates of the stages.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "pathwise/component.hpp"

namespace pathwise {

/// Capability of a Setup, if the experiment gives `simulation.start`. It outlives every plugin.
///
/// Dates name the stages, and do not time them: stage k lies k / stages_per_year years ahead.
class PATHWISE_API Calendar {
 public:
  static constexpr std::string_view kName = "calendar";

  /// When a stage's decision is taken. Stage 0 is `simulation.start`.
  [[nodiscard]] virtual std::chrono::sys_seconds time(int stage) const = 0;

  /// When its delivery begins: at time(), or with the calendar month, quarter or year that holds
  /// it. It ends where the next begins, so `stage` may also be the number of stages.
  [[nodiscard]] virtual std::chrono::sys_seconds delivery(int stage) const = 0;

  /// How far the local clock is ahead of UTC at a moment. Empty if the experiment gives neither
  /// an offset nor a time zone; the moments above are then local times themselves.
  [[nodiscard]] virtual std::optional<std::chrono::seconds> utc_offset(
      std::chrono::sys_seconds moment) const = 0;

  /// As results give it: "2025-04-01", or "2025-04-01T06:00:00+02:00" if the time of day matters.
  [[nodiscard]] virtual std::string date(int stage) const = 0;

 protected:
  ~Calendar() = default;
};

}  // namespace pathwise
