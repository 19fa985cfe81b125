#include "host/sweep/file_names.hpp"

#include <algorithm>
#include <functional>
#include <utility>
#include <vector>

#include "base/json/json.hpp"

namespace pathwise {
namespace {

void replace_all(std::string& text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
}

// Escapes text as it appears inside a JSON string.
std::string in_json(const std::string& text) {
  const std::string quoted = one_line(text);
  return quoted.substr(1, quoted.size() - 2);
}

// Folders are matched instead of files, since a message may cut a long file name short.
std::string folder_of(const std::filesystem::path& file) { return file.parent_path() / ""; }

}  // namespace

std::string with_original_paths(std::string message, const RunSettings& run) {
  for (const DataFile& file : run.data_files) {
    replace_all(message, folder_of(file.path), folder_of(file.original));
  }
  return message;
}

std::string without_local_paths(std::string json, const RunSettings& run) {
  std::vector<std::pair<std::string, std::string>> names;
  for (const DataFile& file : run.data_files) {
    names.emplace_back(file.path, file.name);
    names.emplace_back(folder_of(file.path), "");
  }
  for (const std::filesystem::path& file : run.experiment_files) {
    if (file.is_absolute()) {
      names.emplace_back(file, file.filename());
    }
  }
  // Replace the longest first, since one path may be a part of another.
  std::ranges::sort(names, std::greater(), [](const auto& name) { return name.first.size(); });
  for (const auto& [path, name] : names) {
    replace_all(json, in_json(path), in_json(name));
  }
  return json;
}

}  // namespace pathwise
