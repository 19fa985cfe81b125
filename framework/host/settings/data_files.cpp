#include "host/settings/data_files.hpp"

#include <fmt/core.h>
#include <nettle/sha2.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <sstream>

#include "host/settings/layers.hpp"
#include "toolkit/readers/text/folder.hpp"
#include "toolkit/readers/text/mistakes.hpp"
#include "toolkit/readers/text/text.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

std::string sha256(const std::string& bytes) {
  sha256_ctx state{};
  sha256_init(&state);
  sha256_update(&state, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
  std::array<std::uint8_t, SHA256_DIGEST_SIZE> digest{};
  sha256_digest(&state, digest.size(), digest.data());
  std::string hex;
  for (const std::uint8_t byte : digest) {
    hex += fmt::format("{:02x}", byte);
  }
  return hex;
}

// The same from whichever folder the program is run. The file keeps its name if it is a link.
fs::path full_path(const fs::path& file) {
  std::error_code error;
  const fs::path folder = fs::weakly_canonical(fs::absolute(file, error).parent_path(), error);
  return error ? file : folder / file.filename();
}

}  // namespace

DataFinder::DataFinder(const ExperimentSource& source)
    : experiment_folder_(source.file.parent_path()), search_path_(source.data_path) {
  const char* variable = std::getenv("PATHWISE_DATA_PATH");
  std::istringstream folders(variable == nullptr ? "" : variable);
  for (std::string folder; std::getline(folders, folder, ':');) {
    if (!folder.empty()) {
      search_path_.emplace_back(folder);
    }
  }
}

std::vector<fs::path> DataFinder::candidates(const Value& name) const {
  std::vector<fs::path> folders{name.folder};
  if (is_override(name)) {
    folders.push_back(experiment_folder_);
  }
  folders.insert(folders.end(), search_path_.begin(), search_path_.end());
  std::vector<fs::path> files;
  for (const fs::path& folder : folders) {
    const fs::path file = full_path(folder / name.text);
    if (std::ranges::find(files, file) == files.end()) {
      files.push_back(file);
    }
  }
  return files;
}

DataFile DataFinder::find(const Value& name, bool takes_folder) const {
  if (name.text.empty() || name.text.find('\0') != std::string::npos) {
    throw name.error("must be the name of a file, not " + in_quotes(name.text));
  }
  std::string tried;
  for (const fs::path& file : candidates(name)) {
    std::error_code error;
    const fs::file_status status = fs::status(file, error);
    const bool is_folder = takes_folder && fs::is_directory(status);
    if (is_folder || fs::is_regular_file(status)) {
      try {
        return {name.key, file, is_folder ? checksum_of_folder(file) : checksum(file)};
      } catch (const InputError& cause) {
        throw name.error(std::string("names ") + cause.what());
      }
    }
    // A pipe could not be read both for its checksum and for its numbers.
    if (fs::exists(status)) {
      throw name.error(fmt::format("names {}, which is {}, not an ordinary file", file.string(),
                                   fs::is_directory(status) ? "a folder" : "a pipe or a device"));
    }
    tried += (tried.empty() ? "" : ", ") + (file.parent_path() / "").string();
    if (status.type() != fs::file_type::not_found) {
      tried += " (" + error.message() + ")";
    }
  }
  throw name.error(fmt::format(
      "names the file {}, which was not found; looked in {}{}", in_quotes(name.text), tried,
      fs::path(name.text).is_absolute() ? "" : "; give its folder with --data-path"));
}

std::string DataFinder::checksum_of_folder(const fs::path& folder) const {
  std::string list;
  for (const fs::path& file : data_files_in(folder)) {
    list += fmt::format("{}  {}\n", checksum(file), file.filename().string());
  }
  return sha256(list);
}

std::string DataFinder::checksum(const fs::path& file) const {
  std::error_code ignored;  // Reading reports it.
  const Version version{file, fs::file_size(file, ignored), fs::last_write_time(file, ignored)};
  const std::scoped_lock lock(mutex_);
  std::string& known = checksums_[version];
  if (known.empty()) {
    known = sha256(read_bytes(file, kLargestDataFile));
  }
  return known;
}

}  // namespace pathwise
