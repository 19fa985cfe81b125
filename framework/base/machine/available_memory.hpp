// How much memory this process may use.
#pragma once

#include <filesystem>
#include <string>

namespace pathwise {

/// The most that this process may hold.
struct AvailableMemory {
  double bytes = 0;    ///< Infinite if nothing is known.
  std::string source;  ///< The cause of the limit, such as "the limit of the cgroup".
  double held = 0;     ///< The part that the process holds already.
};

/// The tightest of the machine's free memory, the cgroup's limit and those of ulimit. Under
/// ulimit, less is left for data with each thread. `root` is where /proc and /sys are.
AvailableMemory available_memory(int threads, const std::filesystem::path& root = "/");

/// Such as "1.5 GB".
std::string format_bytes(double bytes);

}  // namespace pathwise
