// --verify: tests the plugins of a run against what their interfaces promise.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "host/wiring/wiring.hpp"

namespace pathwise {

/// The outcome of one check of one plugin.
struct Verdict {
  std::string key;  ///< The table that asked for the plugin, such as "methods.po.basis".
  std::string plugin;
  std::string check;  ///< The promise, in words.
  bool passed = false;
  std::string detail;  ///< What is wrong, or how much was tested. It may have several lines.
};

/// A plugin that is used twice with the same options is tested once. Throws Interrupted.
std::vector<Verdict> verify(const WiredRun& run, std::uint64_t seed, Context& context);

/// A line per check under each plugin, then the count of failures.
std::string format_verdicts(const std::vector<Verdict>& verdicts);

}  // namespace pathwise
