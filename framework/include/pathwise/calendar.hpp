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
/// Dates are only labels: in the model, stage k always lies k / stages_per_year years ahead.
class PATHWISE_API Calendar {
 public:
  static constexpr std::string_view kName = "calendar";

  /// The moment at which a stage's decision is taken. Stage 0 is `simulation.start`.
  [[nodiscard]] virtual std::chrono::sys_seconds time(int stage) const = 0;

  /// The start of a stage's delivery period: time(), or the start of the calendar month, quarter or
  /// year that contains it. A period ends where the next begins, so `stage` may be one past the
  /// last.
  [[nodiscard]] virtual std::chrono::sys_seconds delivery(int stage) const = 0;

  /// How far the local clock is ahead of UTC at a moment. Empty if the experiment gives neither
  /// an offset nor a time zone; the moments above are then local times themselves.
  [[nodiscard]] virtual std::optional<std::chrono::seconds> utc_offset(
      std::chrono::sys_seconds moment) const = 0;

  /// A stage's date as results show it: "2025-04-01", or "2025-04-01T06:00:00+02:00" if the time of
  /// day matters.
  [[nodiscard]] virtual std::string date(int stage) const = 0;

 protected:
  ~Calendar() = default;
};

}  // namespace pathwise
