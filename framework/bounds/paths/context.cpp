#include "bounds/paths/context.hpp"

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <limits>
#include <mutex>
#include <optional>
#include <utility>

#include "base/machine/crash.hpp"
#include "pathwise/effort.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

/// Keeps the exception of the failed task with the lowest index, as a single thread would. TBB
/// keeps the earliest in time, so a message would name a different stage or path from run to run.
class LowestTaskException {
 public:
  /// Runs the task, unless one with a lower index has failed.
  template <typename Task>
  void attempt(int index, const Task& task) {
    if (index > index_) {
      return;
    }
    try {
      task();
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (index < index_) {
        index_ = index;
        exception_ = std::current_exception();
      }
    }
  }

  void rethrow() const {
    if (exception_) {
      std::rethrow_exception(exception_);
    }
  }

 private:
  std::mutex mutex_;
  std::atomic<int> index_ = std::numeric_limits<int>::max();
  std::exception_ptr exception_;
};

class ThreadedContext final : public Context,
                              public Branching,
                              public EarlyStopping,
                              public Checkpoints {
 public:
  ThreadedContext(const PathSource& source, int threads, Monitor monitor)
      : source_(source), monitor_(std::move(monitor)), arena_(threads) {
    // TBB's limit holds for the whole process, so it is set only to allow more threads than cores.
    constexpr auto kLimit = tbb::global_control::max_allowed_parallelism;
    if (std::cmp_greater(threads, tbb::global_control::active_value(kLimit))) {
      thread_limit_.emplace(kLimit, threads);
    }
  }

  std::unique_ptr<const Paths> simulate(Sample sample, int count, int maturities) override {
    return source_.stored_paths(sample, count, maturities, *this);
  }

  [[nodiscard]] std::unique_ptr<const BranchingPaths> branching_paths(
      const Problem& problem, int count, Context& context) const override {
    return source_.branching_paths(problem, count, context);
  }

  void write_means(const BasisMeans& means, Context& context) const override {
    source_.write_means(means, context);
  }

  [[nodiscard]] bool try_steps(const std::function<void()>& steps) const override {
    const bool was_optional = is_in_optional_steps_.exchange(true);
    try {
      stop_if_interrupted(*this);
      steps();
    } catch (const Interrupted&) {
      is_in_optional_steps_ = was_optional;
      if (monitor_.interrupted && monitor_.interrupted()) {
        throw;
      }
      return false;
    } catch (...) {
      is_in_optional_steps_ = was_optional;
      throw;
    }
    is_in_optional_steps_ = was_optional;
    return true;
  }

  void offer(const std::function<Fit()>& finish_fit) const override {
    if (monitor_.checkpoint) {
      monitor_.checkpoint(finish_fit);
    }
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    if (name == Checkpoints::kName) {
      return static_cast<const Checkpoints*>(this);
    }
    if (name == EarlyStopping::kName) {
      return static_cast<const EarlyStopping*>(this);
    }
    return name == Branching::kName ? static_cast<const Branching*>(this) : nullptr;
  }

  void parallel_for(int count, const std::function<void(int)>& task) override {
    LowestTaskException failure;
    const auto run = [&](int index) {
      failure.attempt(index, [&] {
        watch_for_stack_overflow();
        stop_if_interrupted(*this);
        task(index);
      });
    };
    if (count == 1) {
      run(0);
    } else {
      arena_.execute([&] { tbb::parallel_for(0, count, run, tbb::simple_partitioner()); });
    }
    failure.rethrow();
  }

  void progress(std::string_view activity, double fraction) override {
    if (monitor_.progress) {
      const std::lock_guard lock(mutex_);
      monitor_.progress(activity, fraction);
    }
  }

  void warn(std::string_view message) override {
    if (monitor_.warn) {
      const std::lock_guard lock(mutex_);
      monitor_.warn(message);
    }
  }

  [[nodiscard]] bool interrupted() const override {
    return (monitor_.interrupted && monitor_.interrupted()) ||
           (is_in_optional_steps_ && monitor_.is_short_of_time && monitor_.is_short_of_time());
  }

 private:
  const PathSource& source_;
  Monitor monitor_;
  // Whether the current work is inside try_steps().
  mutable std::atomic<bool> is_in_optional_steps_ = false;
  std::mutex mutex_;
  std::optional<tbb::global_control> thread_limit_;
  tbb::task_arena arena_;
};

}  // namespace

std::unique_ptr<Context> make_context(const PathSource& source, int threads, Monitor monitor) {
  return std::make_unique<ThreadedContext>(source, threads, std::move(monitor));
}

}  // namespace pathwise
