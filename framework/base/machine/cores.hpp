// How many threads to use when the user does not say.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

namespace pathwise {

/// Has an entry per core: 1 if this process may run on it, else 0. The length is the same in every
/// process.
std::vector<int> own_cores();

/// The number of threads that a process should use, at least 1: its share of its cores and of its
/// cgroup's CPU quota. `claims` is the sum of own_cores() over the job's `processes` on this
/// machine. `root` is where /proc and /sys are.
int share_of_cores(std::span<const int> own, std::span<const int> claims, int processes,
                   const std::filesystem::path& root = "/");

/// share_of_cores() for a job of one process.
int available_threads();

}  // namespace pathwise
