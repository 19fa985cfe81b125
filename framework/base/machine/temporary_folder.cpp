#include "base/machine/temporary_folder.hpp"

#include <cstdlib>
#include <mutex>
#include <set>
#include <string>

#include "base/machine/files.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

std::mutex folders_mutex;
std::set<fs::path> folders_in_use;

}  // namespace

TemporaryFolder::TemporaryFolder() {
  const fs::path parent = fs::canonical(fs::temp_directory_path());
  std::string name = parent / "pathwise-XXXXXX";
  const std::scoped_lock lock(folders_mutex);
  if (mkdtemp(name.data()) == nullptr) {
    throw file_error("cannot make a folder in", parent);
  }
  path_ = name;
  folders_in_use.insert(path_);
}

TemporaryFolder::~TemporaryFolder() {
  const std::scoped_lock lock(folders_mutex);
  std::error_code ignored;
  fs::remove_all(path_, ignored);
  folders_in_use.erase(path_);
}

void TemporaryFolder::remove_all() {
  const std::scoped_lock lock(folders_mutex);
  for (const fs::path& folder : folders_in_use) {
    std::error_code ignored;
    fs::remove_all(folder, ignored);
  }
}

}  // namespace pathwise
