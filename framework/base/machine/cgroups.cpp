#include "base/machine/cgroups.hpp"

#include <fstream>
#include <sstream>
#include <string>

namespace pathwise {

std::vector<Cgroup> cgroups(const std::filesystem::path& root, std::string_view controller) {
  std::vector<Cgroup> groups;
  std::ifstream lines(root / "proc/self/cgroup");
  for (std::string line; std::getline(lines, line);) {
    // Each line is NUMBER:CONTROLLERS:PATH, and version 2 lists no controllers.
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const std::string listed = "," + line.substr(first, second - first) + ",";
    const int version = listed == ",," ? 2 : 1;
    if (version == 1 && listed.find("," + std::string(controller) + ",") == std::string::npos) {
      continue;
    }
    std::filesystem::path folder = root / "sys/fs/cgroup" / (version == 1 ? controller : "");
    groups.push_back({folder, version});
    for (const auto& name : std::filesystem::path(line.substr(second + 1)).relative_path()) {
      groups.push_back({folder /= name, version});
    }
  }
  return groups;
}

std::optional<double> read_kernel_number(const std::filesystem::path& file, std::string_view label,
                                         int skipped) {
  std::ifstream lines(file);
  for (std::string line; std::getline(lines, line);) {
    if (!line.starts_with(label)) {
      continue;
    }
    std::istringstream fields(line.substr(label.size()));
    long long number = 0;
    for (int field = 0; field <= skipped; ++field) {
      fields >> number;
    }
    if (fields && number >= 0) {
      return static_cast<double>(number);
    }
  }
  return std::nullopt;
}

}  // namespace pathwise
