// Names the plugin in which the process crashes. Calls of plugins cost nothing for this: the
// handler looks up the libraries of the frames on the stack.
#pragma once

#include <filesystem>
#include <string>

namespace pathwise {

/// Installs the handlers. Only our own programs call it, since the signals of a program that links
/// the library, or of Python, are not ours. The process still dies of the signal.
void report_crashes();

/// Gives the calling thread a spare stack, without which an overflow of its own could not be
/// reported. It is cheap to call again, and does nothing before report_crashes().
void watch_for_stack_overflow();

/// Registers a plugin for crash reports. Call it before loading the file, since loading runs code.
void watch_plugin(const std::string& name, const std::filesystem::path& file);

/// While this object exists, a crash report names the activity, as in "while computing lsm".
class CrashContext {
 public:
  explicit CrashContext(const std::string& activity);
  CrashContext(const CrashContext&) = delete;
  CrashContext& operator=(const CrashContext&) = delete;
  ~CrashContext();

 private:
  std::string activity_;
};

}  // namespace pathwise
