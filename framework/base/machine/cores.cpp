#include "base/machine/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/machine/cgroups.hpp"

namespace pathwise {
namespace {

/// The cgroup's CPU quota in cores, or infinity if there is none.
double cpu_quota(const std::filesystem::path& root) {
  double cores = HUGE_VAL;
  for (const auto& [folder, version] : cgroups(root, "cpu")) {
    const auto quota = read_kernel_number(folder / (version == 1 ? "cpu.cfs_quota_us" : "cpu.max"));
    const auto period = version == 1 ? read_kernel_number(folder / "cpu.cfs_period_us")
                                     : read_kernel_number(folder / "cpu.max", "", 1);
    if (quota && period > 0) {
      cores = std::min(cores, *quota / period.value_or(1));
    }
  }
  return cores;
}

}  // namespace

std::vector<int> own_cores() {
  std::array<cpu_set_t, 8> sets{};  // Linux takes up to 8,192 cores.
  sched_getaffinity(0, sizeof(sets), sets.data());
  std::vector<int> cores(sets.size() * CPU_SETSIZE);
  for (std::size_t core = 0; core < cores.size(); ++core) {
    cores[core] = CPU_ISSET_S(core, sizeof(sets), sets.data()) ? 1 : 0;
  }
  return cores;
}

// A fractional quota is rounded up, since it only pauses the extra thread. A fraction of a core
// shared with another process is rounded down, since the two threads would compete.
int share_of_cores(std::span<const int> own, std::span<const int> claims, int processes,
                   const std::filesystem::path& root) {
  double cores = 1e-6;  // Keeps a sum such as 3 * (1 / 3) from being rounded down.
  for (std::size_t core = 0; core < own.size(); ++core) {
    cores += own[core] > 0 ? 1.0 / claims[core] : 0;
  }
  return std::max(static_cast<int>(std::min(cores, std::ceil(cpu_quota(root)) / processes)), 1);
}

int available_threads() {
  const std::vector<int> cores = own_cores();
  return share_of_cores(cores, cores, 1);
}

}  // namespace pathwise
