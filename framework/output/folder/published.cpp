#include "output/folder/published.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <vector>

#include "base/machine/files.hpp"
#include "base/text/text.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

// The record has the format of sha256sum.
constexpr const char* kRecordName = ".written";

std::vector<std::string> names_in(const fs::path& folder) {
  std::vector<std::string> names(kReservedResults.begin(), kReservedResults.end());
  for (const std::string table : kTables) {
    names.push_back(table + ".csv");
  }
  names.emplace_back(kLatexName);
  std::erase_if(names, [&](const std::string& name) { return !path_exists(folder / name); });
  return names;
}

FileChecksums recorded_in(const fs::path& folder) {
  FileChecksums record;
  std::ifstream lines(folder / kRecordName);
  for (std::string checksum, name; lines >> checksum >> name;) {
    record[name] = checksum;
  }
  return record;
}

// Returns only the letters at the start of a file. They stay the same whatever encoding, quotes and
// separators a spreadsheet saves it with.
std::string first_letters(const fs::path& file, int bytes = 64) {
  std::string start(bytes, ' ');
  if (std::error_code ignored; fs::is_regular_file(file, ignored)) {
    std::ifstream(file).read(start.data(), bytes);
  }
  std::erase_if(start, [](char byte) { return !is_letter(byte); });
  return folded(start);
}

bool starts_as_ours(const fs::path& file) {
  constexpr int kLongHeader = 1024;
  const std::string start = first_letters(file);
  return start.find("runcase") != std::string::npos || start.starts_with("acomparisonbypathwise") ||
         first_letters(file, kLongHeader).find("methodpluginlpreplications") != std::string::npos ||
         first_letters(file, kLongHeader).find("methodstartspromised") != std::string::npos;
}

}  // namespace

// Earlier releases kept no record, and a table may have been copied from another folder. Then its
// first line tells.
FileChecksums published_results(const fs::path& folder) {
  FileChecksums record = recorded_in(folder);
  FileChecksums files;
  for (const std::string& name : names_in(folder)) {
    if (record.contains(name) || std::ranges::count(kReservedResults, name) > 0 ||
        starts_as_ours(folder / name)) {
      files[name] = record[name];
    }
  }
  return files;
}

// Earlier releases kept no record. Their partial results are recognised by how the JSON starts.
FileChecksums published_partial_results(const fs::path& folder) {
  if (!path_exists(folder / kRecordName) &&
      first_letters(folder / kJsonName).starts_with("formatcompletefalse")) {
    return published_results(folder);
  }
  const FileChecksums record = recorded_in(folder);
  FileChecksums files;
  for (const std::string& name : names_in(folder)) {
    if (const auto entry = record.find(name); entry != record.end()) {
      files.insert(*entry);
    }
  }
  return files;
}

void record_published(const fs::path& folder, const FileChecksums& files) {
  if (files.empty()) {
    fs::remove(folder / kRecordName);
    return;
  }
  PendingFile record(folder / kRecordName);
  for (const auto& [name, checksum] : files) {
    record.write(fmt::format("{}  {}\n", checksum, name));
  }
  record.commit();
}

bool path_exists(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

}  // namespace pathwise
