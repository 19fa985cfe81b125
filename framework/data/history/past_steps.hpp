// The steps of a spot history, laid back from the start on the experiment's own clock.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/time/civil.hpp"

namespace pathwise {

/// Steps of a day or less. They are a calendar too, so that whatever works on the stages of a
/// horizon works on the past.
class PastSteps final : public Calendar {
 public:
  /// From the step that holds the moment `first` to the one that holds `last`.
  PastSteps(const Horizon& horizon, Seconds step, Seconds first, Seconds last);

  [[nodiscard]] int count() const { return static_cast<int>(moments_.size()) - 1; }
  [[nodiscard]] Seconds step() const { return step_; }
  [[nodiscard]] double years_per_step() const { return step_ / (365.0 * kDay); }
  [[nodiscard]] bool are_days() const { return step_ == kDay; }
  [[nodiscard]] int per_day() const { return static_cast<int>(kDay / step_); }

  /// When a step begins, in UTC and on the local clock. `index` may be count().
  [[nodiscard]] Seconds moment(int index) const { return moments_[index]; }
  [[nodiscard]] Seconds civil(int index) const { return civil_[index]; }
  [[nodiscard]] std::span<const Seconds> civil_times() const {
    return std::span(civil_).first(count());
  }
  /// The step that holds a moment. It is -1 before the first, and count() after the last.
  [[nodiscard]] int index_of(Seconds moment) const;
  /// Such as "2024-01-01 to 2024-01-31".
  [[nodiscard]] std::string dates(int first, int last) const;

  /// It refers to this object.
  [[nodiscard]] Horizon as_horizon() const;

  [[nodiscard]] std::chrono::sys_seconds time(int stage) const override;
  [[nodiscard]] std::chrono::sys_seconds delivery(int stage) const override { return time(stage); }
  [[nodiscard]] std::optional<std::chrono::seconds> utc_offset(
      std::chrono::sys_seconds moment) const override;
  [[nodiscard]] std::string date(int stage) const override { return time_text(civil(stage)); }

 private:
  Seconds step_;
  std::optional<Clock> zone_;
  std::vector<Seconds> moments_;
  std::vector<Seconds> civil_;
};

}  // namespace pathwise
