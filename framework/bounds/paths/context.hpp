// The Context that the framework gives to a method: threads, paths and progress reports.
#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include "bounds/paths/path_source.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

/// Callbacks through which a computation reports, and learns when to stop. Each may be empty.
struct Monitor {
  std::function<void(std::string_view activity, double fraction)> progress;
  std::function<void(std::string_view message)> warn;
  std::function<bool()> interrupted;  ///< Called from many threads.
  /// Also called from many threads. Once it is true, the steps inside while_time_lasts() stop.
  std::function<bool()> is_short_of_time;
  /// Takes what a method passes to offer_checkpoint().
  std::function<void(const std::function<Fit()>& finish_fit)> checkpoint;
};

/// A context that runs on exactly `threads` threads. `source` must outlive it.
std::unique_ptr<Context> make_context(const PathSource& source, int threads, Monitor monitor);

}  // namespace pathwise
