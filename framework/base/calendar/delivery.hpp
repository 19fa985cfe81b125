// Periods of delivery, and the stages that lie in them.
#pragma once

#include <algorithm>
#include <vector>

#include "base/time/period.hpp"
#include "pathwise/forward_contracts.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

/// The moments from `begin` up to, but without, `end`.
struct TimeSpan {
  Seconds begin = 0;
  Seconds end = 0;

  [[nodiscard]] double length() const { return static_cast<double>(end - begin); }
  [[nodiscard]] bool is_empty() const { return end <= begin; }
  [[nodiscard]] TimeSpan overlap(const TimeSpan& other) const {
    return {std::max(begin, other.begin), std::min(end, other.end)};
  }
};

// In all of these, the horizon must have dates. Its days may begin at another time than midnight.

inline TimeSpan delivery_of_stage(const Horizon& horizon, int stage) {
  return {horizon.delivery(stage), horizon.delivery(stage + 1)};
}
/// When a backtest decides a stage. A month that was decided late could be traded at a price that
/// is long past, so every stage but the first is decided as its delivery begins.
inline Seconds decision_time(const Horizon& horizon, int stage) {
  return std::max(horizon.time(0), horizon.delivery(stage));
}
/// Months are numbered as by month_of().
TimeSpan delivery_of_months(const Horizon& horizon, int first, int count);
TimeSpan delivery_of_period(const Horizon& horizon, const Period& period);

/// The horizon's stages that deliver within `span`, each with the share of it that does.
std::vector<ForwardContract::Share> stages_within(const Horizon& horizon, const TimeSpan& span);

/// About which stage delivers in the middle of `span`. It may lie beyond the horizon.
int stage_in_middle(const Horizon& horizon, const TimeSpan& span);

}  // namespace pathwise
