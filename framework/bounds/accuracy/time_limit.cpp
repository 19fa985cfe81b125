#include "bounds/accuracy/time_limit.hpp"

#include <utility>

#include "base/machine/stopwatch.hpp"

namespace pathwise {

Timer wall_timer() {
  return [start = std::chrono::steady_clock::now()] { return seconds_since(start); };
}

TimeLimit::TimeLimit(double seconds, Timer timer) : seconds_(seconds), timer_(std::move(timer)) {}

// The promise is half as much again plus a second. Some of that is kept for work to notice that it
// must stop, and for the results to be written.
double TimeLimit::left_with_grace() const { return 1.35 * seconds_ + 0.5 - now(); }

void TimeLimit::allow(double seconds) {
  deadline_ = is_set() ? now() + seconds : HUGE_VAL;
  is_up_ = false;
  activity_.clear();
}

bool TimeLimit::is_up() const {
  if (is_set() && !is_up_ && now() >= deadline_) {
    is_up_ = true;
  }
  return is_up_;
}

// A forecast from a small part of the work can be a few times too long.
bool TimeLimit::is_hopeless(double seconds) const { return seconds > 3 * left_with_grace(); }

void TimeLimit::watch(std::string_view activity, double fraction) {
  constexpr double kTellingSeconds = 1;
  if (activity != activity_ || fraction < from_) {
    activity_ = activity;
    since_ = now();
    from_ = fraction;
  } else if (const double spent = now() - since_;
             spent > kTellingSeconds && fraction > from_ &&
             is_hopeless(spent * (1 - fraction) / (fraction - from_))) {
    is_up_ = true;
  }
}

}  // namespace pathwise
