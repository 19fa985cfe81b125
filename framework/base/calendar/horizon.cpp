#include "pathwise/toolkit/horizon.hpp"
#include "base/time/civil.hpp"

#include <cmath>

namespace pathwise {
namespace {

std::chrono::sys_seconds as_time_point(Seconds moment) {
  return std::chrono::sys_seconds(std::chrono::seconds(moment));
}

const Calendar& require_calendar(const Calendar* calendar) {
  if (calendar == nullptr) {
    throw InputError(R"(a plugin needs the stages' dates, so give "simulation.start")");
  }
  return *calendar;
}

}  // namespace

Horizon::Horizon(const Simulation& simulation, const Calendar* calendar)
    : stages_(simulation.stages),
      stages_per_year_(simulation.stages_per_year),
      calendar_(calendar) {
  if (has_zone()) {
    clock_.offset = [calendar](Seconds moment) {
      return calendar->utc_offset(as_time_point(moment))->count();
    };
  }
}

int Horizon::months_per_stage() const {
  const double months = 12 / stages_per_year_;
  return std::abs(months - std::round(months)) < 0.01 ? static_cast<int>(std::round(months)) : 0;
}

std::string Horizon::name(int stage) const {
  return has_dates() ? calendar_->date(stage) : "stage " + std::to_string(stage);
}

Seconds Horizon::time(int stage) const {
  return require_calendar(calendar_).time(stage).time_since_epoch().count();
}

Seconds Horizon::delivery(int stage) const {
  return require_calendar(calendar_).delivery(stage).time_since_epoch().count();
}

Date Horizon::date(int stage) const { return date_of(clock_.civil(time(stage))); }

bool Horizon::has_zone() const { return has_dates() && calendar_->utc_offset(as_time_point(0)); }

Seconds Horizon::day_start() const {
  return is_finer_than_days() ? 0 : start() - midnight(start());
}

}  // namespace pathwise
