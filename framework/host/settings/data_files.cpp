#include "host/settings/data_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "base/machine/files.hpp"
#include "base/text/mistakes.hpp"
#include "base/text/text.hpp"
#include "data/files/folder.hpp"
#include "host/settings/layers.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

// Returns a path that is independent of the working folder. A file that is a link keeps its name.
fs::path full_path(const fs::path& file) {
  std::error_code error;
  const fs::path folder = fs::weakly_canonical(fs::absolute(file, error).parent_path(), error);
  const fs::path full = error ? file : (folder / file.filename()).lexically_normal();
  return full.has_filename() ? full : full.parent_path();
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

DataFile DataFinder::find(const Value& name, bool takes_folder) const {
  const std::scoped_lock lock(mutex_);
  const Query query{name.folder, is_override(name), name.text, takes_folder};
  if (!found_.contains(query)) {
    const fs::path original = locate(name, takes_folder);
    try {
      found_.emplace(query, copy(name.text, original));
    } catch (const InputError& cause) {
      throw name.error(std::string("names ") + cause.what());
    } catch (const std::system_error& cause) {
      throw name.error(fmt::format(
          "names {}, which cannot be copied to the temporary folder: {}; set TMPDIR to a folder "
          "that has room",
          original.string(), cause.code().message()));
    }
  }
  DataFile file = found_.at(query);
  file.key = name.key;
  return file;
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

fs::path DataFinder::locate(const Value& name, bool takes_folder) const {
  if (name.text.empty() || name.text.find('\0') != std::string::npos) {
    throw name.error("must be the name of a file, not " + in_quotes(name.text));
  }
  std::string tried;
  for (const fs::path& file : candidates(name)) {
    std::error_code error;
    const fs::file_status status = fs::status(file, error);
    if (fs::is_regular_file(status) || (takes_folder && fs::is_directory(status))) {
      return file;
    }
    // A pipe would not give the same bytes to a second process, or to a run that resumes.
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

// An absolute path is cut to its shortest suffix that no other file of the experiment has.
std::string DataFinder::name_in_results(const std::string& written,
                                        const fs::path& original) const {
  if (fs::path(written).is_relative()) {
    originals_.try_emplace(written, original);
    return written;
  }
  fs::path name = original.filename();
  for (fs::path rest = original.parent_path();
       originals_.try_emplace(name, original).first->second != original && rest.has_filename();
       rest = rest.parent_path()) {
    name = rest.filename() / name;
  }
  return name;
}

// The copy keeps the file's name, since a plugin may choose a format by the extension.
DataFile DataFinder::copy(const std::string& written, const fs::path& original) const {
  if (!folder_) {
    folder_ = std::make_shared<TemporaryFolder>();
  }
  const fs::path path = folder_->path() / std::to_string(++subfolders_) / original.filename();
  fs::create_directory(path.parent_path());
  return {.path = path,
          .sha256 =
              fs::is_directory(original) ? copy_folder(original, path) : copy_file(original, path),
          .written = written,
          .name = name_in_results(written, original),
          .original = original,
          .copy_owner = folder_};
}

std::string DataFinder::copy_file(const fs::path& from, const fs::path& to) const {
  const fs::path real = fs::weakly_canonical(from);
  if (const auto known = copies_.find(real); known != copies_.end()) {
    fs::copy_file(known->second.path, to);
    return known->second.sha256;
  }
  const std::string bytes = read_bytes(from, kLargestDataFile);
  if (!(std::ofstream(to, std::ios::binary) << bytes << std::flush)) {
    throw file_error("cannot write", to);
  }
  return copies_.emplace(real, Copy{to, sha256_of_text(bytes)}).first->second.sha256;
}

std::string DataFinder::copy_folder(const fs::path& from, const fs::path& to) const {
  fs::create_directory(to);
  std::string list;
  for (const fs::path& file : data_files_in(from)) {
    list +=
        fmt::format("{}  {}\n", copy_file(file, to / file.filename()), file.filename().string());
  }
  return sha256_of_text(list);
}

}  // namespace pathwise
