#include "host/cli/signals.hpp"

#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <ctime>
#include <thread>
#include <tuple>

#include "base/machine/crash.hpp"
#include "base/machine/files.hpp"
#include "base/machine/temporary_folder.hpp"

namespace pathwise {
namespace {

constexpr timespec kGrace{.tv_sec = 1, .tv_nsec = 200'000'000};

std::atomic<int> exit_status = 0;
pthread_t main_thread;

// Threads that libraries started before main() do not block the signals.
void forward_to_main_thread(int signal) { pthread_kill(main_thread, signal); }

// Handles SIGPIPE, as in `runexp ... | head`. It is raised inside write(), so no lock is held.
void end_on_closed_pipe(int signal) {
  TemporaryFolder::remove_all();
  std::signal(signal, SIG_DFL);
  raise(signal);
}

// Blocks the signals and returns them for sigtimedwait(). A solver could replace a mere handler.
sigset_t take_over_signals() {
  main_thread = pthread_self();
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGRTMIN}) {
    sigaddset(&signals, signal);
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  std::signal(SIGINT, forward_to_main_thread);
  std::signal(SIGTERM, forward_to_main_thread);
  std::signal(SIGXFSZ, SIG_IGN);  // The limit of `ulimit -f` then acts like a full disk.
  if (std::signal(SIGPIPE, end_on_closed_pipe) == SIG_IGN) {
    std::signal(SIGPIPE, SIG_IGN);
  }
  return signals;
}

// Without a timeout it waits for ever. Returns -1 when the time is up.
int next_signal(const sigset_t& signals, const timespec* timeout) {
  int signal = 0;
  do {
    signal = sigtimedwait(&signals, nullptr, timeout);
  } while (signal < 0 && errno == EINTR);
  return signal;
}

// Under a very low `ulimit -v`, a thread gets its own heap of 64 MB only by luck of alignment. The
// plugins then no longer load, and the user would not learn how much memory is needed.
void share_one_heap_if_tight() {
  constexpr rlim_t kTight = 256 << 20;
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur < kTight) {
    mallopt(M_ARENA_MAX, 1);
  }
}

}  // namespace

int run_interruptibly(const std::function<int()>& program) {
  // As a plugin loads OpenBLAS, it would start a thread and a large buffer per core, which nothing
  // uses. Under `ulimit -v` those threads wait for memory for ever, and exit() waits for them.
  setenv("OPENBLAS_NUM_THREADS", "1", 1);
  share_one_heap_if_tight();
  report_crashes();
  const sigset_t signals = take_over_signals();
  int status = 0;
  std::thread worker([&] {
    watch_for_stack_overflow();
    status = program();
    pthread_kill(main_thread, SIGRTMIN);
  });
  if (const int signal = next_signal(signals, nullptr); signal != SIGRTMIN) {
    exit_status = 128 + signal;
    // Tools such as `timeout` send a signal twice, so a second one does not end the grace period.
    sigset_t ended;
    sigemptyset(&ended);
    sigaddset(&ended, SIGRTMIN);
    if (next_signal(ended, &kGrace) != SIGRTMIN) {
      // Results are saved atomically, so only the copies of the data need to be removed.
      TemporaryFolder::remove_all();
      std::ignore = write_all(STDERR_FILENO, "\nInterrupted.\n");
      _exit(exit_status);
    }
  }
  worker.join();
  return status;
}

int interrupt_status() { return exit_status; }

}  // namespace pathwise
