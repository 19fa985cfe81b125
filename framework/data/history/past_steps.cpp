#include "data/history/past_steps.hpp"

#include <algorithm>

namespace pathwise {

// As in the experiment's calendar, days follow the local clock, and shorter steps the time that
// passes.
PastSteps::PastSteps(const Horizon& horizon, Seconds step, Seconds first, Seconds last)
    : step_(step), zone_(horizon.has_zone() ? std::optional(horizon.clock()) : std::nullopt) {
  const Clock& clock = horizon.clock();
  const Seconds into_step = time_of_day(clock.civil(first) - horizon.day_start()) % step;
  for (Seconds count = 0; moments_.empty() || moments_.back() <= last; ++count) {
    moments_.push_back(are_days() ? clock.moment(clock.civil(first) - into_step + count * step)
                                  : first - into_step + count * step);
    civil_.push_back(clock.civil(moments_.back()));
  }
}

int PastSteps::index_of(Seconds moment) const {
  return static_cast<int>(std::ranges::upper_bound(moments_, moment) - moments_.begin()) - 1;
}

std::string PastSteps::dates(int first, int last) const {
  return date_text(civil(first)) + " to " + date_text(civil(last));
}

Horizon PastSteps::as_horizon() const {
  return {{.stages = count(), .stages_per_year = 1 / years_per_step()}, this};
}

std::chrono::sys_seconds PastSteps::time(int stage) const {
  return std::chrono::sys_seconds(std::chrono::seconds(moment(stage)));
}

std::optional<std::chrono::seconds> PastSteps::utc_offset(std::chrono::sys_seconds moment) const {
  if (!zone_) {
    return std::nullopt;
  }
  return std::chrono::seconds(zone_->offset(moment.time_since_epoch().count()));
}

}  // namespace pathwise
