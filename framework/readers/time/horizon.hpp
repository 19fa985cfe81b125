// The stages of an experiment, with their dates if it has any.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "pathwise/calendar.hpp"
#include "pathwise/plugin.hpp"
#include "readers/time/period.hpp"

namespace pathwise {

class Horizon {
 public:
  /// `calendar` may be null.
  Horizon(const Simulation& simulation, const Calendar* calendar);
  explicit Horizon(const Setup& setup)
      : Horizon(setup.simulation(), find_capability<Calendar>(setup)) {}

  [[nodiscard]] int stages() const { return stages_; }
  [[nodiscard]] double stages_per_year() const { return stages_per_year_; }
  /// 0 if a stage is not a whole number of months.
  [[nodiscard]] int months_per_stage() const;
  /// From the first stage to the last, rounded to the nearest.
  [[nodiscard]] int months_ahead() const {
    return static_cast<int>(std::lround(std::min((stages_ - 1) * 12 / stages_per_year_, 1e6)));
  }
  [[nodiscard]] bool is_finer_than_days() const { return stages_per_year_ > 400; }
  [[nodiscard]] bool has_dates() const { return calendar_ != nullptr; }

  /// For messages: "2025-04-01", or without dates "stage 3".
  [[nodiscard]] std::string name(int stage) const;

  // The rest needs dates. See Calendar for what they mean.

  [[nodiscard]] Seconds time(int stage) const;
  [[nodiscard]] Seconds delivery(int stage) const;
  [[nodiscard]] bool has_zone() const;
  [[nodiscard]] const Clock& clock() const { return clock_; }
  /// The civil time of stage 0.
  [[nodiscard]] Seconds start() const { return clock_.civil(time(0)); }
  /// When days begin, such as 06:00 for gas: with stages of a day or more, at the time of the
  /// start.
  [[nodiscard]] Seconds day_start() const;

  /// The moment at which a period of the settings begins.
  [[nodiscard]] Seconds begin_of(const Period& period) const;

 private:
  int stages_;
  double stages_per_year_;
  const Calendar* calendar_;
  Clock clock_;
};

}  // namespace pathwise
