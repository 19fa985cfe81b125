// The services that the host gives to a method.
#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include "bounds/paths/path_source.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

/// Where a computation reports to. Each function may be empty.
struct Monitor {
  std::function<void(std::string_view activity, double fraction)> progress;
  std::function<void(std::string_view message)> warn;
  std::function<bool()> interrupted;  ///< Called from many threads.
  /// Likewise. Once it is true, the steps that a method has put in while_time_lasts() stop.
  std::function<bool()> is_short_of_time;
};

/// A context that runs on exactly `threads` threads. `source` must outlive it.
std::unique_ptr<Context> make_context(const PathSource& source, int threads, Monitor monitor);

}  // namespace pathwise
