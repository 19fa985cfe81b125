#include "base/calendar/delivery.hpp"

#include <ranges>

#include "base/time/civil.hpp"

namespace pathwise {

TimeSpan delivery_of_months(const Horizon& horizon, int first, int count) {
  return {horizon.clock().moment(begin_of_month(first) + horizon.day_start()),
          horizon.clock().moment(begin_of_month(first + count) + horizon.day_start())};
}

TimeSpan delivery_of_period(const Horizon& horizon, const Period& period) {
  if (period.unit == Period::Unit::time && period.end <= period.begin) {
    const Seconds moment =
        period.begin_offset ? period.moment() : horizon.clock().moment(period.begin);
    return {moment, moment + 1};
  }
  const Seconds shift = period.unit == Period::Unit::time ? 0 : horizon.day_start();
  return {horizon.clock().moment(period.begin + shift),
          horizon.clock().moment(period.after() + shift)};
}

std::vector<ForwardContract::Share> stages_within(const Horizon& horizon, const TimeSpan& span) {
  const auto stages = std::views::iota(0, horizon.stages());
  const auto is_over = [&](int stage) { return horizon.delivery(stage + 1) <= span.begin; };
  std::vector<ForwardContract::Share> shares;
  for (int stage = std::ranges::partition_point(stages, is_over) - stages.begin();
       stage < horizon.stages() && horizon.delivery(stage) < span.end; ++stage) {
    const TimeSpan own = delivery_of_stage(horizon, stage);
    shares.push_back({stage, own.overlap(span).length() / own.length()});
  }
  return shares;
}

int stage_in_middle(const Horizon& horizon, const TimeSpan& span) {
  const double seconds = static_cast<double>(span.begin - horizon.delivery(0)) + span.length() / 2;
  return static_cast<int>(seconds / (365.0 * kDay) * horizon.stages_per_year());
}

}  // namespace pathwise
