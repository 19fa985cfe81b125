// Toolkit: the stages of an experiment, with their dates if it has any.
//
// - A Horizon is cheap to make, and may be kept: its calendar outlives every plugin.
// - Ask has_dates() first. An experiment without `simulation.start` has none.
// - Dates name the stages, and do not time them: stage k lies k / stages_per_year() years ahead.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "pathwise/plugin.hpp"

namespace pathwise {

/// Seconds since 1970. This is either a moment in UTC, or a civil time (what a local clock shows).
using Seconds = std::int64_t;

struct Date {
  int year = 0;
  int month = 0;  ///< 1 to 12.
  int day = 1;

  bool operator==(const Date&) const = default;
};

/// Converts between moments and civil times.
struct Clock {
  /// Pairs of a moment and the UTC offset from then on, in order. The first also holds before.
  using Changes = std::vector<std::pair<Seconds, Seconds>>;

  /// `changes` must not be empty.
  static Clock with_changes(Changes changes);

  /// Gives how far the clock is ahead of UTC at a moment.
  std::function<Seconds(Seconds)> offset = [](Seconds /*moment*/) { return Seconds{0}; };

  [[nodiscard]] Seconds civil(Seconds moment) const { return moment + offset(moment); }

  /// The moment of a civil time. If the clocks go back and show it twice, this is the first unless
  /// `later` is set. A time that is skipped is read as if the clock had not changed yet.
  [[nodiscard]] Seconds moment(Seconds civil, bool later = false) const;
};

/// Capability of a Setup, if the experiment gives `simulation.end`.
class PATHWISE_API EndDate {
 public:
  static constexpr std::string_view kName = "end_date";

  /// The first moment after the end date. The last stage's delivery may go on beyond that.
  [[nodiscard]] virtual Seconds after() const = 0;

  /// Throws InputError, suggesting a step that would fit, unless the last stage falls on the end
  /// date. `decision` names what is decided then, such as "the last exercise".
  virtual void require_last_decision(std::string_view decision) const = 0;

 protected:
  ~EndDate() = default;
};

class Horizon {
 public:
  /// `calendar` may be null.
  Horizon(const Simulation& simulation, const Calendar* calendar);
  explicit Horizon(const Setup& setup)
      : Horizon(setup.simulation(), find_capability<Calendar>(setup)) {}

  [[nodiscard]] int stages() const { return stages_; }
  [[nodiscard]] double stages_per_year() const { return stages_per_year_; }
  /// The length of a stage in months, or 0 if that is not a whole number.
  [[nodiscard]] int months_per_stage() const;
  /// The months from the first stage to the last, rounded to the nearest.
  [[nodiscard]] int months_ahead() const {
    return static_cast<int>(std::lround(std::min((stages_ - 1) * 12 / stages_per_year_, 1e6)));
  }
  [[nodiscard]] bool is_finer_than_days() const { return stages_per_year_ > 400; }
  [[nodiscard]] bool is_coarser_than_days() const { return stages_per_year_ < 200; }
  [[nodiscard]] bool has_dates() const { return calendar_ != nullptr; }

  /// A stage's name in messages: "2025-04-01", or without dates "stage 3".
  [[nodiscard]] std::string name(int stage) const;

  // The functions below throw InputError if there are no dates. See Calendar for their meaning.

  [[nodiscard]] Seconds time(int stage) const;
  [[nodiscard]] Seconds delivery(int stage) const;
  /// The day of time(), on the local clock.
  [[nodiscard]] Date date(int stage) const;
  [[nodiscard]] bool has_zone() const;
  [[nodiscard]] const Clock& clock() const { return clock_; }
  /// The civil time of stage 0.
  [[nodiscard]] Seconds start() const { return clock_.civil(time(0)); }
  /// The time of day at which days begin, such as 06:00 for gas. With stages of a day or more, it
  /// is that of the start.
  [[nodiscard]] Seconds day_start() const;

 private:
  int stages_;
  double stages_per_year_;
  const Calendar* calendar_;
  Clock clock_;
};

}  // namespace pathwise
