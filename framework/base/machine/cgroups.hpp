// The control groups that limit this process, and the numbers in the kernel's files.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

namespace pathwise {

struct Cgroup {
  std::filesystem::path folder;
  int version = 2;
};

/// The process's own groups with a controller such as "memory", and all above them, whose limits
/// apply too. In a container only the top folder may exist. `root` is where /proc and /sys are.
std::vector<Cgroup> cgroups(const std::filesystem::path& root, std::string_view controller);

/// The whole number after `label` at the start of a line, or the one `skipped` numbers later.
/// Empty for a word such as "max", and for -1.
std::optional<double> read_kernel_number(const std::filesystem::path& file,
                                         std::string_view label = "", int skipped = 0);

}  // namespace pathwise
