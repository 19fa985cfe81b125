// How many threads to use when the user does not say.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

namespace pathwise {

/// By core of the machine: 1 if this process may run on it, else 0. The length is always the same.
std::vector<int> own_cores();

/// A process's share of its cores, and of its cgroup's CPU quota; at least 1. `claims` is the sum
/// of own_cores() over the `processes` of a job on this machine. `root` is where /proc and /sys
/// are.
int share_of_cores(std::span<const int> own, std::span<const int> claims, int processes,
                   const std::filesystem::path& root = "/");

/// The share of a process that is alone.
int available_threads();

}  // namespace pathwise
