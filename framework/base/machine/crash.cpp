#include "base/machine/crash.hpp"

#include <dlfcn.h>
#include <execinfo.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "base/machine/files.hpp"
#include "base/machine/temporary_folder.hpp"
#include "base/text/printable.hpp"

namespace pathwise {
namespace {

// The heap may be damaged, so nothing that a handler calls here allocates or takes a lock of ours.

struct FatalSignal {
  int number = 0;
  std::string_view cause;
  struct sigaction former {};
};

std::array<FatalSignal, 6> fatal_signals{{
    {SIGSEGV, "a segmentation fault, as from a bad pointer or a stack overflow"},
    {SIGBUS, "a bus error"},
    {SIGFPE, "an arithmetic fault, as from dividing an integer by zero"},
    {SIGILL, "an illegal instruction"},
    {SIGTRAP, "a trap"},
    {SIGABRT, "an abort, as from a failed assertion or an exception that nothing may catch"},
}};

// A list that only grows, like the set of loaded plugins.
struct WatchedPlugin {
  std::string name;
  std::string file;
  std::string shown_file;
  const WatchedPlugin* next = nullptr;
};

std::atomic<bool> reports_crashes = false;
std::atomic<const WatchedPlugin*> watched_plugins = nullptr;
std::atomic<const char*> current_activity = nullptr;
std::atomic<pid_t> reporting_thread = 0;

constexpr int kMaxFrames = 256;
constexpr std::size_t kMaxPluginsNamed = 8;
using Frames = std::array<void*, kMaxFrames>;
using Callers = std::array<const WatchedPlugin*, kMaxPluginsNamed>;

void print_to_stderr(std::initializer_list<std::string_view> parts) {
  for (const std::string_view part : parts) {
    std::ignore = write_all(STDERR_FILENO, part);
  }
}

const WatchedPlugin* plugin_at(void* address) {
  Dl_info library{};
  const WatchedPlugin* plugin = dladdr(address, &library) != 0 ? watched_plugins.load() : nullptr;
  while (plugin != nullptr && plugin->file != library.dli_fname) {
    plugin = plugin->next;
  }
  return plugin;
}

// The plugins that have frames on the stack, the innermost first, and then nulls.
Callers plugins_in(const Frames& frames) {
  Callers plugins{};
  std::size_t count = 0;
  for (void* frame : frames) {
    const WatchedPlugin* plugin = frame != nullptr ? plugin_at(frame) : nullptr;
    if (plugin != nullptr && std::ranges::count(plugins, plugin) == 0 && count < plugins.size()) {
      plugins[count++] = plugin;
    }
  }
  return plugins;
}

void print_plugins_in_use() {
  std::string_view before =
      "  No plugin is on the stack, but one may have damaged memory earlier. Those in use are ";
  for (const WatchedPlugin* plugin = watched_plugins; plugin != nullptr; plugin = plugin->next) {
    print_to_stderr(
        {std::exchange(before, ", "), plugin->name, plugin->next == nullptr ? ".\n" : ""});
  }
}

void report(const Callers& plugins, std::string_view verb, std::string_view cause) {
  if (plugins[0] != nullptr) {
    print_to_stderr(
        {"\nerror: the plugin \"", plugins[0]->name, "\" (", plugins[0]->shown_file, ") "});
  } else {
    print_to_stderr({"\nerror: the program "});
  }
  print_to_stderr({verb, cause, "\n"});
  for (const WatchedPlugin* caller : std::span(plugins).subspan(1)) {
    if (caller != nullptr) {
      print_to_stderr({"  It was called through the plugin \"", caller->name, "\".\n"});
    }
  }
  if (const char* activity = current_activity) {
    print_to_stderr({"  That was while ", activity, ".\n"});
  }
  if (plugins[0] == nullptr) {
    print_plugins_in_use();
  }
}

// Walking a damaged stack may crash too. The handler then runs again, with the frames found so far.
void on_fatal_signal(int /*number*/, siginfo_t* info, void* /*context*/) {
  constexpr unsigned kSecondsToReport = 10;  // Another thread may hold the dynamic loader's lock.
  static Frames frames{};
  static int first_signal = 0;
  if (pid_t reporter = 0; reporting_thread.compare_exchange_strong(reporter, gettid())) {
    first_signal = info->si_signo;
    alarm(kSecondsToReport);
    backtrace(frames.data(), kMaxFrames);
  }
  while (reporting_thread != gettid()) {
    pause();
  }
  const FatalSignal& fatal = *std::ranges::find(fatal_signals, first_signal, &FatalSignal::number);
  report(plugins_in(frames), "crashed with ", fatal.cause);
  alarm(0);
  for (const FatalSignal& each : fatal_signals) {
    sigaction(each.number, &each.former, nullptr);
  }
  // On return a bad access happens again, and a sanitizer or a core file then shows where.
  if (fatal.number != SIGSEGV || info->si_code <= 0) {
    raise(fatal.number);
  }
}

// Some solvers call exit(), whose status could pass for success.
void on_exit_call() {
  Frames frames{};
  backtrace(frames.data(), kMaxFrames);
  if (const Callers plugins = plugins_in(frames); plugins[0] != nullptr) {
    report(plugins, "ended the program with ", "a call of exit()");
    TemporaryFolder::remove_all();
    _exit(EXIT_FAILURE);
  }
}

class SpareStack {
 public:
  // A sanitizer gives each thread one already.
  SpareStack() {
    constexpr std::size_t kBytes = 1 << 17;
    if (stack_t stack{}; sigaltstack(nullptr, &stack) == 0 && stack.ss_flags == SS_DISABLE) {
      bytes_.resize(kBytes);
      stack = {.ss_sp = bytes_.data(), .ss_size = kBytes};
      sigaltstack(&stack, nullptr);
    }
  }
  SpareStack(const SpareStack&) = delete;
  SpareStack& operator=(const SpareStack&) = delete;
  ~SpareStack() {
    if (const stack_t none{.ss_flags = SS_DISABLE}; !bytes_.empty()) {
      sigaltstack(&none, nullptr);
    }
  }

 private:
  std::vector<char> bytes_;
};

}  // namespace

void report_crashes() {
  void* frame = nullptr;
  backtrace(&frame, 1);  // Its first call loads a library, which a handler could not do safely.
  struct sigaction action {};
  action.sa_sigaction = on_fatal_signal;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
  for (FatalSignal& fatal : fatal_signals) {
    sigaction(fatal.number, &action, &fatal.former);
  }
  std::atexit(on_exit_call);
  reports_crashes = true;
}

void watch_for_stack_overflow() {
  if (reports_crashes) {
    static thread_local const SpareStack stack;
  }
}

void watch_plugin(const std::string& name, const std::filesystem::path& file) {
  if (reports_crashes) {
    auto* plugin =
        new WatchedPlugin{printable(name), file, printable(file.string()), watched_plugins};
    while (!watched_plugins.compare_exchange_weak(plugin->next, plugin)) {
    }
  }
}

CrashContext::CrashContext(const std::string& activity) : activity_(printable(activity)) {
  current_activity = activity_.c_str();
}

CrashContext::~CrashContext() { current_activity = nullptr; }

}  // namespace pathwise
