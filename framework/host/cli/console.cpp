#include "host/cli/console.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <string>
#include <tuple>

#include "base/machine/files.hpp"
#include "base/text/printable.hpp"

namespace pathwise {
namespace {

constexpr std::string_view kClearLine = "\r\x1b[K";

// If standard error is broken, there is nowhere to say so.
void to_standard_error(std::string_view text) { std::ignore = write_all(STDERR_FILENO, text); }

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

Console::~Console() { clear_progress(); }

void Console::print(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  clear_progress();
  if (!write_all(STDOUT_FILENO, printable_lines(text))) {
    throw file_error("cannot write to", "standard output");
  }
}

void Console::error(std::string_view message) { write_lines("error: ", message); }

void Console::warn(std::string_view message) { write_lines("warning: ", message); }

void Console::note(std::string_view message) {
  if (!quiet_) {
    write_lines("", message);
  }
}

void Console::write_lines(std::string_view prefix, std::string_view message) {
  std::string text;
  do {
    const std::string_view line = message.substr(0, message.find('\n'));
    text += fmt::format("{}{}\n", line.starts_with(' ') ? "" : prefix, printable(line));
    message.remove_prefix(std::min(line.size() + 1, message.size()));
  } while (!message.empty());
  const std::scoped_lock lock(mutex_);
  clear_progress();
  to_standard_error(text);
}

void Console::progress(std::string_view subject, std::string_view activity, double fraction) {
  using namespace std::chrono_literals;
  static const bool on_terminal = isatty(STDERR_FILENO) != 0;
  const std::scoped_lock lock(mutex_);
  const Clock::time_point now = Clock::now();
  // A new activity is always shown, since it may not report again for a long time.
  if (quiet_ || !on_terminal || (fraction > 0 && now - last_progress_ < 100ms)) {
    return;
  }
  last_progress_ = now;
  const std::string line =
      fmt::format("[{}:{:02}] {}: {}{}", (now - start_) / 1min, (now - start_) / 1s % 60, subject,
                  activity, fraction > 0 ? fmt::format(" {:.0f}%", 100 * fraction) : "");
  to_standard_error(std::string(kClearLine) + printable(line.substr(0, terminal_width() - 1)));
  shows_progress_ = true;
}

void Console::clear_progress() {
  if (shows_progress_) {
    to_standard_error(kClearLine);
    shows_progress_ = false;
  }
}

}  // namespace pathwise
