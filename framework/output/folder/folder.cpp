#include "output/folder/folder.hpp"

#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <deque>
#include <fstream>
#include <functional>
#include <utility>

#include "base/machine/files.hpp"
#include "output/comparison/summarise.hpp"
#include "output/report/report.hpp"
#include "output/tables/csv.hpp"
#include "output/tables/latex.hpp"
#include "pathwise/value.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kFormatPrefix = "pathwise results ";
constexpr std::string_view kFormat = "pathwise results 1";
constexpr const char* kUnfinished = ".unfinished";
constexpr std::array kOtherNames{"FORMAT", "saved", "earlier", "partial"};

InputError folder_error(std::string_view flag, const fs::path& path, std::string_view cause) {
  return InputError{fmt::format("{}: \"{}\" {}", flag, path.string(), cause)};
}

InputError out_error(const fs::path& path, std::string_view cause) {
  return folder_error("--out", path, cause);
}

std::string format_of(const fs::path& folder) {
  std::string line;
  std::getline(std::ifstream(folder / "FORMAT"), line);
  return line;
}

void check_name_is_free(const fs::path& path, std::string_view name) {
  if (path_exists(path / name)) {
    throw out_error(path,
                    fmt::format("is not a folder of pathwise results, yet holds \"{}\", which "
                                "they would replace; move that, or choose another folder",
                                name));
  }
}

// Returns the first of prefix1, prefix2, ... that does not exist.
fs::path first_unused_path(const std::string& prefix) {
  for (int number = 1;; ++number) {
    if (fs::path path = prefix + std::to_string(number); !path_exists(path)) {
      return path;
    }
  }
}

void write_with_checksum(const fs::path& path, const std::string& json) {
  PendingFile file(path);
  file.write(fmt::format("{}\n{}\n", json, sha256_of_text(json)));
  file.commit();
}

TextSink sink_to(PendingFile& file) {
  return [&file](std::string_view text) { file.write(text); };
}

std::function<void(const TidyRow&)> csv_sink_to(PendingFile& file) {
  return [&file](const TidyRow& row) { file.write(csv_line(row)); };
}

}  // namespace

void check_folder_is_writable(std::string_view flag, const fs::path& path) {
  fs::path nearest = fs::absolute(path);
  while (!path_exists(nearest)) {
    nearest = nearest.parent_path();
  }
  if (std::error_code ignored; !fs::is_directory(nearest, ignored)) {
    throw folder_error(flag, path,
                       path_exists(path) ? "is not a folder"
                                         : "cannot be made: " + nearest.string() + " is no folder");
  }
  if (access(nearest.c_str(), W_OK | X_OK) != 0) {
    throw folder_error(flag, path, file_error("cannot be used: cannot write in", nearest).what());
  }
}

void ResultsFolder::check(const fs::path& path) {
  check_folder_is_writable("--out", path);
  const std::string format = format_of(path);
  if (format == kFormat) {
    return;
  }
  if (format.starts_with(kFormatPrefix)) {
    throw out_error(path, fmt::format("has format {}, which pathwise " PATHWISE_VERSION
                                      " does not know; use a later release or another folder",
                                      format.substr(kFormatPrefix.size())));
  }
  for (const char* name : kReservedResults) {
    check_name_is_free(path, name);
  }
  for (const char* name : kOtherNames) {
    check_name_is_free(path, name);
  }
}

ResultsFolder::ResultsFolder(fs::path path, TextSink warn)
    : path_(std::move(path)), warn_(std::move(warn)) {
  check(path_);
  try {
    fs::create_directories(path_);
    lock();
    if (format_of(path_) != kFormat) {
      PendingFile marker(path_ / "FORMAT");
      marker.write(fmt::format("{}\n", kFormat));
      marker.commit();
    }
    fs::create_directory(path_ / "saved");
  } catch (const std::system_error& error) {
    throw out_error(path_, "cannot be used: " + error.code().message());
  }
}

// The system releases the lock however the process ends, so none is ever stale.
void ResultsFolder::lock() {
  const fs::path file = path_ / ".lock";
  lock_.reset(std::fopen(file.c_str(), "ae"));
  if (lock_ && flock(fileno(lock_.get()), LOCK_EX | LOCK_NB) == 0) {
    return;
  }
  if (errno == EWOULDBLOCK) {
    throw out_error(path_, "is in use by another process; wait for it, or choose another folder");
  }
  throw out_error(path_, file_error("cannot be used: cannot lock", file).what());
}

std::optional<std::string> ResultsFolder::find(const std::string& fingerprint) const {
  const fs::path file = path_ / "saved" / fingerprint;
  if (!path_exists(file)) {
    return std::nullopt;
  }
  std::ifstream stream(file);
  std::string json;
  std::string checksum;
  if (std::getline(stream, json) && std::getline(stream, checksum) &&
      checksum == sha256_of_text(json)) {
    return json;
  }
  const fs::path aside = first_unused_path(file.string() + ".damaged");
  fs::rename(file, aside);
  warn_(fmt::format("a saved result is damaged, and is computed again; the file is now {}",
                    aside.string()));
  return std::nullopt;
}

std::string ResultsFolder::save(const std::string& fingerprint, const std::string& json) const {
  if (std::optional<std::string> earlier = find(fingerprint)) {
    return std::move(*earlier);
  }
  write_with_checksum(path_ / "saved" / fingerprint, json);
  fs::remove(path_ / "saved" / (fingerprint + kUnfinished));
  return json;
}

std::optional<std::string> ResultsFolder::find_unfinished(const std::string& fingerprint) const {
  return find(fingerprint + kUnfinished);
}

void ResultsFolder::save_unfinished(const std::string& fingerprint, const std::string& json) const {
  write_with_checksum(path_ / "saved" / (fingerprint + kUnfinished), json);
}

fs::path ResultsFolder::publish(const Spool& runs, bool complete) const {
  fs::path folder = complete ? path_ : path_ / "partial";
  fs::create_directory(folder);
  const FileChecksums former =
      complete ? published_results(folder) : published_partial_results(folder);
  std::deque<PendingFile> files;
  const auto open = [&](const std::string& name) -> PendingFile* {
    if (former.contains(name) || !path_exists(folder / name)) {
      return &files.emplace_back(folder / name);
    }
    warn_(fmt::format("{} is not a {} of ours, so it is left as it is, and ours is not written",
                      (folder / name).string(), name.ends_with(".csv") ? "table" : "file"));
    return nullptr;
  };
  const Json summary = summarise(runs);
  if (PendingFile* file = open(kJsonName)) {
    write_json(runs, complete, sink_to(*file));
  }
  if (PendingFile* file = open(kReportName)) {
    write_report(runs, summary, complete, sink_to(*file));
  }
  if (PendingFile* file = open(kLatexName)) {
    file->write(latex_document(comparison_table(summary)));
  }
  std::vector<TidyTable> tables;
  if (PendingFile* file = open(kBoundsName)) {
    tables.push_back({"bounds", csv_sink_to(*file)});
  }
  for (const char* table : kTables) {
    if (PendingFile* file = open(table + std::string(".csv"))) {
      tables.push_back({table, csv_sink_to(*file)});
    }
  }
  write_tidy_tables(runs, summary, tables);

  // No existing file is touched until all the new ones are safely on the disk.
  FileChecksums written;
  for (PendingFile& file : files) {
    file.close();
    written[file.path().filename()] = file.sha256();
  }
  if (complete && std::ranges::any_of(files, &PendingFile::differs_from_existing)) {
    move_to_earlier(folder, former);
  }
  clear_partial_results();
  record_published(folder, written);
  std::ranges::for_each(files, &PendingFile::commit);
  return folder;
}

// Removes our files from partial/, but moves those that the user has edited to earlier/. The folder
// itself stays if anything else is in it.
void ResultsFolder::clear_partial_results() const {
  const fs::path partial = path_ / "partial";
  const FileChecksums ours = published_partial_results(partial);
  if (ours.empty()) {
    return;
  }
  FileChecksums changed;
  for (const auto& [name, checksum] : ours) {
    if (fs::is_regular_file(partial / name) && sha256_of_file(partial / name) == checksum) {
      fs::remove(partial / name);
    } else {
      changed.emplace(name, checksum);
    }
  }
  if (!changed.empty()) {
    move_to_earlier(partial, changed);
  }
  record_published(partial, {});
  rmdir(partial.c_str());
}

void ResultsFolder::move_to_earlier(const fs::path& folder, const FileChecksums& files) const {
  const fs::path earlier = first_unused_path(path_ / "earlier" / "");
  fs::create_directories(earlier);
  warn_(
      fmt::format("{} held other results; they are now in {}", folder.string(), earlier.string()));
  for (const auto& [name, checksum] : files) {
    fs::rename(folder / name, earlier / name);
  }
}

}  // namespace pathwise
