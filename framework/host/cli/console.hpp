// Standard output and standard error, with a line of progress on a terminal.
#pragma once

#include <chrono>
#include <mutex>
#include <string_view>

namespace pathwise {

/// It escapes all control characters except line ends. It is thread-safe.
class Console {
 public:
  Console() = default;
  ~Console();

  void set_quiet(bool quiet) { quiet_ = quiet; }

  /// Writes to standard output. Throws std::system_error, for example on a full disk.
  void print(std::string_view text);

  void error(std::string_view message);
  void warn(std::string_view message);
  void note(std::string_view message);
  void progress(std::string_view subject, std::string_view activity, double fraction);

 private:
  using Clock = std::chrono::steady_clock;

  void write_lines(std::string_view prefix, std::string_view message);
  void clear_progress();

  bool quiet_ = false;
  bool shows_progress_ = false;
  Clock::time_point start_ = Clock::now();
  Clock::time_point last_progress_ = start_;
  std::mutex mutex_;
};

}  // namespace pathwise
