#include "host/machine/available_memory.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <limits>
#include <string_view>

#include "host/machine/cgroups.hpp"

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

// Cached files do not count as in use, since the kernel drops them.
double room_in_cgroups(const fs::path& root) {
  double room = kUnlimited;
  for (const auto& [folder, version] : cgroups(root, "memory")) {
    const auto limit = read_field(folder / (version == 1 ? "memory.limit_in_bytes" : "memory.max"));
    const auto in_use = read_field(folder / "memory.stat", version == 1 ? "total_rss " : "anon ");
    room = std::min(room, limit.value_or(kUnlimited) - in_use.value_or(0));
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
    return read_field(top / "proc/self/status", label).value_or(0) * kKibibyte;
  };
  // Measured once, since later on they include what the threads reserve.
  static const double mapped = own("/", "VmSize:") - own("/", "RssAnon:");
  static const double writable = own("/", "VmData:") - own("/", "RssAnon:");
  const double resident = own(root, "RssAnon:");
  const double free =
      read_field(root / "proc/meminfo", "MemAvailable:").value_or(kUnlimited) * kKibibyte;
  const auto under_ulimit = [](const char* flag, double cap, double reserved) {
    return AvailableMemory{
        cap - reserved, fmt::format("ulimit {} of {}, less {} that threads and libraries reserve,",
                                    flag, format_bytes(cap), format_bytes(reserved))};
  };

  AvailableMemory tightest = std::ranges::min(
      {AvailableMemory{free + resident, "this machine"},
       AvailableMemory{room_in_cgroups(root) + resident, "the limit of the cgroup"},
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
