// Keeps the time of one method under simulation.time_limit, and says when its work must stop.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

namespace pathwise {

/// Gives the seconds since the method started. It is called from many threads.
using Timer = std::function<double()>;

/// One that starts now.
Timer wall_timer();

/// Work is planned to end at the limit. What no result can do without may go on for a grace period.
class TimeLimit {
 public:
  /// Stops the clock while it lives. No task may be running when it begins or ends.
  class Pause {
   public:
    explicit Pause(TimeLimit& limit) : limit_(limit) { limit.paused_at_ = limit.timer_(); }
    Pause(const Pause&) = delete;
    Pause& operator=(const Pause&) = delete;
    ~Pause() { limit_.paused_ += limit_.timer_() - std::exchange(limit_.paused_at_, HUGE_VAL); }

   private:
    TimeLimit& limit_;
  };

  /// `seconds` is infinite if there is no limit. No work is then ever stopped.
  TimeLimit(double seconds, Timer timer);

  [[nodiscard]] bool is_set() const { return std::isfinite(seconds_); }
  [[nodiscard]] double seconds() const { return seconds_; }
  [[nodiscard]] double now() const { return std::min(timer_(), paused_at_) - paused_; }
  [[nodiscard]] double left() const { return seconds_ - now(); }
  [[nodiscard]] double left_with_grace() const;

  /// Gives the work that starts now so many seconds.
  void allow(double seconds);
  /// Whether those are spent. It is safe from many threads, and stays true until allow().
  [[nodiscard]] bool is_up() const;
  /// Whether is_up() has said so, and may thus be the cause of an exception.
  [[nodiscard]] bool has_stopped_work() const { return is_up_; }

  /// Whether work of that length would overrun even the grace period many times.
  [[nodiscard]] bool is_hopeless(double seconds) const;
  /// Takes a report of progress. The time is up at once if the rest of that activity is hopeless at
  /// its present pace.
  void watch(std::string_view activity, double fraction);

 private:
  double seconds_;
  Timer timer_;
  double paused_at_ = HUGE_VAL;  // By the timer.
  double paused_ = 0;            // The length of all earlier pauses.
  double deadline_ = HUGE_VAL;
  mutable std::atomic<bool> is_up_ = false;
  std::string activity_;  // That is being watched,
  double since_ = 0;      // from this time
  double from_ = 0;       // and this fraction on.
};

}  // namespace pathwise
