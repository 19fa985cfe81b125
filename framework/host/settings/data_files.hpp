// Finds the data files that settings name, and takes their checksums.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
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

  /// The file that the text setting `name` names. Throws InputError, listing where it looked.
  [[nodiscard]] DataFile find(const Value& name, bool takes_folder) const;

 private:
  using Version =
      std::tuple<std::filesystem::path, std::uintmax_t, std::filesystem::file_time_type>;

  [[nodiscard]] std::vector<std::filesystem::path> candidates(const Value& name) const;
  [[nodiscard]] std::string checksum(const std::filesystem::path& file) const;
  [[nodiscard]] std::string checksum_of_folder(const std::filesystem::path& folder) const;

  std::filesystem::path experiment_folder_;
  std::vector<std::filesystem::path> search_path_;
  // The runs of a sweep mostly name the same files.
  mutable std::map<Version, std::string> checksums_;
  mutable std::mutex mutex_;
};

}  // namespace pathwise
