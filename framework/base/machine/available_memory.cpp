#include "base/machine/available_memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <limits>
#include <string_view>

#include "base/machine/cgroups.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

constexpr double kUnlimited = std::numeric_limits<double>::infinity();
constexpr double kKibibyte = 1024;
constexpr double kMebibyte = 1024 * kKibibyte;

// What a thread reserves without using it, which only ulimit counts. OpenBLAS retries for ever if
// it cannot have its buffer, so that must be known to fit beforehand.
constexpr double kStackAndBlasBuffer = (8 + 129) * kMebibyte;
constexpr double kMallocArena = 64 * kMebibyte;

// Cached files do not count as in use, since the kernel drops them. Shared memory, such as the
// files of a tmpfs, is listed as cache but cannot be dropped. Above memory.high the kernel stalls
// the process. Version 1 has no such limit: its soft limit holds only when the machine runs short.
double free_bytes_in(const Cgroup& group) {
  const auto limit = [&](const char* file, std::string_view label = "") {
    return read_kernel_number(group.folder / file, label).value_or(kUnlimited);
  };
  const auto used = [&](std::string_view label) {
    return read_kernel_number(group.folder / "memory.stat", label).value_or(0);
  };
  if (group.version == 1) {
    // The second is the limit of groups above this one, which a container cannot see.
    return std::min(limit("memory.limit_in_bytes"),
                    limit("memory.stat", "hierarchical_memory_limit ")) -
           used("total_rss ") - used("total_shmem ");
  }
  return std::min(limit("memory.max"), limit("memory.high")) - used("anon ") - used("shmem ");
}

double free_bytes_in_cgroups(const fs::path& root) {
  double room = kUnlimited;
  for (const Cgroup& group : cgroups(root, "memory")) {
    room = std::min(room, free_bytes_in(group));
  }
  return room;
}

double ulimit(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  const bool is_set = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return is_set ? static_cast<double>(limit.rlim_cur) : kUnlimited;
}

}  // namespace

AvailableMemory available_memory(int threads, const fs::path& root) {
  const auto own = [](const fs::path& top, std::string_view label) {
    return read_kernel_number(top / "proc/self/status", label).value_or(0) * kKibibyte;
  };
  // Measured once, since later on they include what the threads reserve.
  static const double mapped = own("/", "VmSize:") - own("/", "RssAnon:");
  static const double writable = own("/", "VmData:") - own("/", "RssAnon:");
  const double resident = own(root, "RssAnon:");
  const double free =
      read_kernel_number(root / "proc/meminfo", "MemAvailable:").value_or(kUnlimited) * kKibibyte;
  const auto under_ulimit = [](const char* flag, double cap, double reserved) {
    return AvailableMemory{
        cap - reserved, fmt::format("ulimit {} of {}, less {} that threads and libraries reserve,",
                                    flag, format_bytes(cap), format_bytes(reserved))};
  };

  AvailableMemory tightest = std::ranges::min(
      {AvailableMemory{free + resident, "this machine"},
       AvailableMemory{free_bytes_in_cgroups(root) + resident, "the limit of the cgroup"},
       under_ulimit("-v", ulimit(RLIMIT_AS),
                    mapped + threads * (kStackAndBlasBuffer + kMallocArena)),
       under_ulimit("-d", ulimit(RLIMIT_DATA), writable + threads * kStackAndBlasBuffer)},
      {}, &AvailableMemory::bytes);
  tightest.bytes = std::max(tightest.bytes, 0.0);
  tightest.held = resident;
  return tightest;
}

std::string format_bytes(double bytes) {
  if (bytes >= 1e12) {
    return fmt::format("{:.1f} TB", bytes / 1e12);
  }
  return bytes >= 1e9 ? fmt::format("{:.1f} GB", bytes / 1e9)
                      : fmt::format("{:.0f} MB", bytes / 1e6);
}

}  // namespace pathwise
