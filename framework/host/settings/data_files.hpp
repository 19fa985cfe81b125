// Finds the data files that settings name. Each is read once, into a private copy that plugins are
// given, so all runs of a sweep see the same bytes whatever then becomes of the user's file.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <tuple>
#include <vector>

#include "host/settings/experiment.hpp"
#include "pathwise/value.hpp"

namespace pathwise {

class DataFinder {
 public:
  explicit DataFinder(const ExperimentSource& source);

  /// The file that the text setting `name` names, as it was when it was first asked for. Throws
  /// InputError, listing where it looked. Thread-safe.
  [[nodiscard]] DataFile find(const Value& name, bool takes_folder) const;

 private:
  /// The inputs that decide which file a setting names: its folder, whether it is an override, its
  /// text, and whether a folder is allowed.
  using Query = std::tuple<std::string, bool, std::string, bool>;

  struct Copy {
    std::filesystem::path path;
    std::string sha256;
  };

  [[nodiscard]] std::vector<std::filesystem::path> candidates(const Value& name) const;
  [[nodiscard]] std::filesystem::path locate(const Value& name, bool takes_folder) const;
  [[nodiscard]] std::string name_in_results(const std::string& written,
                                            const std::filesystem::path& original) const;
  [[nodiscard]] DataFile copy(const std::string& written,
                              const std::filesystem::path& original) const;
  // These return the checksum of what they copied.
  std::string copy_file(const std::filesystem::path& from, const std::filesystem::path& to) const;
  std::string copy_folder(const std::filesystem::path& from, const std::filesystem::path& to) const;

  std::filesystem::path experiment_folder_;
  std::vector<std::filesystem::path> search_path_;
  mutable std::shared_ptr<const TemporaryFolder> folder_;
  mutable int subfolders_ = 0;
  mutable std::map<Query, DataFile> found_;
  // By the original's path, with links resolved.
  mutable std::map<std::filesystem::path, Copy> copies_;
  mutable std::map<std::string, std::filesystem::path> originals_;  // By the name in results.
  mutable std::mutex mutex_;
};

}  // namespace pathwise
