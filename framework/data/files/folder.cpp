#include "data/files/folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "base/text/text.hpp"
#include "pathwise/value.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxFiles = 2000;

bool is_passed_over(const fs::path& file) {
  const std::string name = file.filename();
  return name.starts_with('.') || name.starts_with("~$") || name.ends_with('~') ||
         is_in_word_list(folded(file.stem().string()), " readme license licence thumbs desktop ") ||
         is_in_word_list(folded(file.extension().string()), " md pdf toml py r ipynb ");
}

}  // namespace

std::vector<fs::path> data_files_in(const fs::path& folder) try {
  std::vector<fs::path> files;
  std::uintmax_t bytes = 0;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (is_passed_over(entry.path())) {
      continue;
    }
    if (!entry.is_regular_file()) {
      throw InputError(fmt::format("{}, which is not an ordinary file; move it out of the folder",
                                   entry.path().string()));
    }
    files.push_back(entry.path());
    bytes += entry.file_size();
    if (files.size() > kMaxFiles || bytes > kLargestDataFile) {
      throw InputError(
          fmt::format("{}, a folder of more than {} files or {} MB, which is the limit",
                      folder.string(), kMaxFiles, kLargestDataFile / kMegabyte));
    }
  }
  if (files.empty()) {
    throw InputError(folder.string() + ", a folder without data files");
  }
  std::ranges::sort(files);
  return files;
} catch (const fs::filesystem_error& error) {
  throw InputError(
      fmt::format("{}, which cannot be read: {}", folder.string(), error.code().message()));
}

}  // namespace pathwise
