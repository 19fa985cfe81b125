#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>

#include "host/settings/memory.hpp"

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

// The number after `label` at the start of a line.
std::optional<double> read_field(const fs::path& file, std::string_view label = "") {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    unsigned long long number = 0;
    if (line.starts_with(label) && std::istringstream(line.substr(label.size())) >> number) {
      return static_cast<double>(number);
    }
  }
  return std::nullopt;
}

struct CgroupFiles {
  const char* mount;
  const char* limit;
  const char* in_use;  // In memory.stat. Cached files do not count, since the kernel drops them.
};

constexpr CgroupFiles kVersion1{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "};
constexpr CgroupFiles kVersion2{"sys/fs/cgroup", "memory.max", "anon "};

// The limit of every group above this one applies too. In a container, only the top one may show.
double room_in_group(const fs::path& root, const CgroupFiles& files, fs::path group) {
  double room = kUnlimited;
  for (;; group = group.parent_path()) {
    const fs::path folder = root / files.mount / group;
    room = std::min(room, read_field(folder / files.limit).value_or(kUnlimited) -
                              read_field(folder / "memory.stat", files.in_use).value_or(0));
    if (group.empty()) {
      return room;
    }
  }
}

double room_in_cgroups(const fs::path& root) {
  double room = kUnlimited;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    // Each line is NUMBER:CONTROLLERS:PATH, and version 2 lists no controllers.
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const std::string controllers = line.substr(first, second - first);
    if (controllers.empty() || controllers.find("memory") != std::string::npos) {
      room = std::min(room, room_in_group(root, controllers.empty() ? kVersion2 : kVersion1,
                                          fs::path(line.substr(second + 1)).relative_path()));
    }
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
  static const double mapped = own("/", "VmSize:");
  static const double writable = own("/", "VmData:");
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
  return tightest;
}

}  // namespace pathwise
