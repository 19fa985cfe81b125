// Wall-clock time, and the processor time that the process has used.
#pragma once

#include <chrono>
#include <ctime>
#include <functional>
#include <utility>

namespace pathwise {

inline double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

inline double wall_seconds() { return seconds_since({}); }
/// Summed over all threads.
inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// Adds its own lifetime to `seconds`, so work that throws is timed too.
class Stopwatch {
 public:
  explicit Stopwatch(double& seconds, std::function<double()> clock = wall_seconds)
      : seconds_(seconds), clock_(std::move(clock)), start_(clock_()) {}
  ~Stopwatch() { seconds_ += lap(); }
  [[nodiscard]] double lap() const { return clock_() - start_; }

 private:
  double& seconds_;
  std::function<double()> clock_;
  double start_;
};

}  // namespace pathwise
