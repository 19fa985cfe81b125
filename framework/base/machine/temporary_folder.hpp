// A private folder under TMPDIR, which is removed with all that it holds.
#pragma once

#include <filesystem>

namespace pathwise {

class TemporaryFolder {
 public:
  /// Throws std::system_error.
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  /// An absolute path.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  /// Removes every such folder, for a process about to end without running destructors.
  /// Thread-safe.
  static void remove_all();

 private:
  std::filesystem::path path_;
};

}  // namespace pathwise
