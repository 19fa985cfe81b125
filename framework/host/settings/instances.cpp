#include "host/settings/instances.hpp"

#include <fmt/core.h>
#include <glob.h>

#include <algorithm>
#include <set>

#include "base/text/mistakes.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> matching_files(const Value& pattern) {
  const fs::path folder = pattern.folder == "." ? "" : pattern.folder;
  if (std::error_code ignored; fs::is_regular_file(folder / pattern.text, ignored)) {
    return {folder / pattern.text};
  }
  std::string literal_folder;
  for (const char letter : folder.native()) {
    literal_folder += std::string_view("*?[\\").find(letter) != std::string_view::npos ? "\\" : "";
    literal_folder += letter;
  }
  glob_t found{};
  glob((fs::path(literal_folder) / pattern.text).c_str(), 0, nullptr, &found);
  std::vector<fs::path> files(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  return files;
}

// A pattern such as "*.toml" also matches the study itself, which is no instance.
std::vector<fs::path> instance_files(const Value& patterns,
                                     const std::vector<fs::path>& study_files) {
  std::error_code ignored;
  std::set<fs::path> of_study;
  for (const fs::path& file : study_files) {
    of_study.insert(fs::weakly_canonical(file, ignored));
  }
  std::set<fs::path> seen;
  std::vector<fs::path> files;
  Mistakes mistakes;
  for (const Value& pattern : patterns.items) {
    std::vector<fs::path> matches = matching_files(pattern);
    std::erase_if(matches, [&](const fs::path& file) {
      return !fs::is_regular_file(file, ignored) ||
             of_study.contains(fs::weakly_canonical(file, ignored));
    });
    if (matches.empty()) {
      mistakes.add(pattern.error(fmt::format(
          "is {}, which matches no experiment file in {} other than this sweep's own",
          in_quotes(pattern.text), fs::absolute(pattern.folder).lexically_normal().string())));
    }
    std::ranges::copy_if(matches, std::back_inserter(files), [&](const fs::path& file) {
      return seen.insert(fs::weakly_canonical(file, ignored)).second;
    });
  }
  mistakes.throw_if_any();
  return files;
}

const Change* change_at(const std::vector<Layer>& layers, const KeyPath& path) {
  for (const Layer& layer : layers) {
    if (const auto found = std::ranges::find(layer, path, &Change::path); found != layer.end()) {
      return &*found;
    }
  }
  return nullptr;
}

void check_instance(const Instance& instance, const std::vector<Layer>& study) {
  if (const Change* sweep = change_at(instance.layers, {"sweep"})) {
    throw sweep->value.error(
        R"(cannot stand in a file that "sweep.instances" names; an instance is a single run)");
  }
  for (const std::string section : {"asset", "prices"}) {
    const Change* own = change_at(instance.layers, {section, "plugin"});
    const Change* over = change_at(study, {section, "plugin"});
    if (own != nullptr && over != nullptr && !is_override(over->value) &&
        own->value.place != over->value.place) {
      throw over->value.error(fmt::format(
          R"(would replace that of the instance at {}. A file with "sweep.instances" is laid over )"
          "each of them, so take [{}] out of it, and out of any file that it extends",
          own->value.place, section));
    }
  }
}

}  // namespace

std::vector<Instance> read_instances(const Value& patterns, const std::vector<Layer>& study,
                                     const std::vector<fs::path>& study_files) {
  const std::vector<fs::path> files = instance_files(patterns, study_files);
  std::multiset<fs::path> stems;
  for (const fs::path& file : files) {
    stems.insert(file.stem());
  }
  std::set<std::string> names;
  std::vector<Instance> instances;
  for (const fs::path& file : files) {
    const fs::path folder = fs::absolute(file).lexically_normal().parent_path().filename();
    const std::string name = stems.count(file.stem()) > 1 ? folder / file.stem() : file.stem();
    if (!names.insert(name).second) {
      throw patterns.error(
          fmt::format("has two files that would both be called {}; rename one", in_quotes(name)));
    }
    check_instance(instances.emplace_back(name, read_layers(file)), study);
  }
  return instances;
}

}  // namespace pathwise
