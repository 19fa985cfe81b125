#include "host/loading/registry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <optional>
#include <set>
#include <sstream>
#include <stdexcept>
#include <utility>

#include "base/machine/crash.hpp"
#include "base/machine/files.hpp"
#include "base/text/failure.hpp"
#include "base/text/mistakes.hpp"
#include "host/loading/label.hpp"
#include "host/loading/library.hpp"
#include "pathwise/abi.hpp"

namespace pathwise {
namespace {

namespace fs = std::filesystem;

constexpr const char* kOwnAbi = PATHWISE_ABI;
constexpr std::array kKinds{Kind::asset, Kind::prices, Kind::basis, Kind::lp, Kind::method};

std::string_view kind_in_words(Kind kind) {
  constexpr std::array kWords{"an asset", "a price model", "a basis", "an LP backend", "a method"};
  return kWords.at(static_cast<std::size_t>(kind));
}

std::string abi_in_words(std::string_view abi) {
  const auto has = [&](std::string_view part) { return abi.find(part) != std::string_view::npos; };
  if (has("_libcxx")) {
    return "libc++ (-stdlib=libc++)";
  }
  std::vector<std::string_view> flags;
  if (has("_oldstring")) {
    flags.emplace_back("-D_GLIBCXX_USE_CXX11_ABI=0");
  }
  if (has("_debug")) {
    flags.emplace_back("-D_GLIBCXX_DEBUG");
  }
  return flags.empty() ? "libstdc++ and its default flags"
                       : fmt::format("libstdc++ and {}", fmt::join(flags, " "));
}

Kind usable_kind(const PluginLabel& label) {
  if (label.interface_version != PATHWISE_INTERFACE_VERSION) {
    throw std::runtime_error(fmt::format(
        "it was built for plugin interface version {}, and this program has version {}; rebuild it",
        label.interface_version, PATHWISE_INTERFACE_VERSION));
  }
  if (label.abi != kOwnAbi) {
    throw std::runtime_error(fmt::format(
        "it was built for another C++ ABI, with {}, which lays out strings or vectors otherwise; "
        "rebuild it with {}, as this program was built",
        abi_in_words(label.abi), abi_in_words(kOwnAbi)));
  }
  const auto* const kind = std::ranges::find(kKinds, label.kind, kind_name);
  if (kind == kKinds.end()) {
    throw std::runtime_error(fmt::format("its kind \"{}\" is unknown", label.kind));
  }
  return *kind;
}

void check_declarations(const std::vector<Option>& options) {
  std::set<std::string> names{"plugin"};
  for (const Option& option : options) {
    if (!names.insert(option.name).second) {
      throw std::runtime_error(
          fmt::format("it declares the option \"{}\", a name that is taken", option.name));
    }
  }
}

std::string cannot_load(const std::string& name, const std::string& failure) {
  return fmt::format("names the plugin \"{}\", which cannot be loaded: {}", name, failure);
}

struct Candidate {
  Plugin plugin;
  std::optional<std::string> failure;   // The file and the cause, if loading it failed.
  std::optional<std::string> conflict;  // Set if the user may mean another file of this name.

  [[nodiscard]] std::string why_unusable() const {
    return cannot_load(plugin.name, conflict ? *conflict : *failure);
  }
};

// A file whose label is unreadable, or is for another interface version, ABI or kind.
struct RejectedFile {
  fs::path folder;
  std::string kind;     // Empty if the file does not give its kind.
  std::string failure;  // The file and the cause of its rejection.

  [[nodiscard]] bool may_be(Kind other) const { return kind.empty() || kind == kind_name(other); }
};

bool load(Candidate& candidate) {
  Plugin& plugin = candidate.plugin;
  if (candidate.conflict) {
    return false;
  }
  if (plugin.create == nullptr && !candidate.failure) {
    try {
      plugin.sha256 = sha256_of_file(plugin.file);
      watch_plugin(plugin.name, plugin.file);
      const PluginEntry& entry = load_library(plugin.file, plugin.sha256);
      plugin.description = entry.describe();
      check_declarations(plugin.description.options);
      plugin.create = entry.create;
    } catch (...) {
      candidate.failure = plugin.file.string() + ": " + current_failure();
    }
  }
  return !candidate.failure;
}

}  // namespace

std::string_view kind_name(Kind kind) {
  constexpr std::array kNames{"asset", "prices", "basis", "lp", "method"};
  return kNames.at(static_cast<std::size_t>(kind));
}

std::vector<fs::path> plugin_search_path(const std::vector<fs::path>& folders) {
  std::vector<fs::path> path;
  for (const fs::path& folder : folders) {
    if (std::error_code error; !fs::is_directory(folder, error)) {
      throw InputError(fmt::format("--plugin-path: \"{}\" is not a folder", folder.string()));
    }
    path.push_back(folder);
  }
  const char* variable = std::getenv("PATHWISE_PLUGIN_PATH");
  std::istringstream entries(variable != nullptr ? variable : "");
  for (std::string entry; std::getline(entries, entry, ':');) {
    if (!entry.empty()) {  // In PATH, an empty entry would mean the current folder.
      path.emplace_back(entry);
    }
  }
  path.push_back(host_file().parent_path().parent_path() / "lib/pathwise/plugins");
  return path;
}

struct Registry::State {
  std::vector<std::string> folders;
  std::set<fs::path> seen;
  std::map<std::pair<Kind, std::string>, Candidate> candidates;
  // By the plugin name that would refer to the file.
  std::map<std::string, RejectedFile> rejected;
  std::vector<std::string> warnings;

  // A folder or a file may be reached twice, for example through a link. That is not a name clash.
  bool is_new(const fs::path& path) {
    std::error_code error;
    const fs::path real = fs::canonical(path, error);
    return seen.insert(error ? path : real).second;
  }

  void scan_folder(const fs::path& folder) {
    folders.push_back(folder.string());
    std::set<fs::path> files;
    try {
      for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
        if (entry.path().extension() == ".so") {
          files.insert(fs::absolute(entry.path()));
        }
      }
    } catch (const fs::filesystem_error& error) {
      const std::string message = fmt::format("cannot read the plugin folder {}: {}",
                                              folder.string(), error.code().message());
      // It may hold a plugin that is meant to replace one further down the path.
      if (std::error_code ignored; fs::is_directory(folder, ignored)) {
        throw InputError(message);
      }
      warnings.push_back(message);
    }
    for (const fs::path& file : files) {
      if (is_new(file)) {
        scan_file(file);
      }
    }
  }

  void scan_file(const fs::path& file) {
    PluginLabel label{.name = file.stem()};
    try {
      label = read_label(file);
      add({.kind = usable_kind(label), .name = label.name, .file = file});
    } catch (const std::exception& error) {
      reject(label.name,
             {file.parent_path(), label.kind, fmt::format("{}: {}", file.string(), error.what())});
    }
  }

  void reject(const std::string& name, const RejectedFile& file) {
    warnings.push_back("passed over " + file.failure);
    rejected.try_emplace(name, file);
    for (auto& [key, candidate] : candidates) {
      if (key.second == name && file.may_be(key.first) &&
          candidate.plugin.file.parent_path() == file.folder) {
        candidate.conflict = file.failure;
      }
    }
  }

  void add(const Plugin& plugin) {
    const auto [entry, added] = candidates.try_emplace({plugin.kind, plugin.name}, plugin);
    Candidate& chosen = entry->second;
    const fs::path& first = chosen.plugin.file;
    if (added) {
      const auto broken = rejected.find(plugin.name);
      if (broken != rejected.end() && broken->second.may_be(plugin.kind)) {
        chosen.conflict = broken->second.failure;
      }
    } else if (first.parent_path() == plugin.file.parent_path() &&
               sha256_of_file(first) != sha256_of_file(plugin.file)) {
      chosen.conflict = fmt::format("{} and {} are both named \"{}\"; remove or rename one",
                                    first.string(), plugin.file.string(), plugin.name);
      warnings.push_back(*chosen.conflict);
    } else {
      warnings.push_back(fmt::format("two plugins are named \"{}\": using {}, not {}", plugin.name,
                                     first.string(), plugin.file.string()));
    }
  }

  [[nodiscard]] std::string why_missing(std::optional<Kind> kind, const std::string& name) const {
    if (const auto found = rejected.find(name); found != rejected.end()) {
      return cannot_load(name, found->second.failure);
    }
    std::vector<std::string> names;
    for (const auto& [key, candidate] : candidates) {
      if (!kind || key.first == kind) {
        names.push_back(key.second);
      }
    }
    const std::string choices = names.empty()
                                    ? fmt::format("There is none in {}", fmt::join(folders, ", "))
                                    : fmt::format("The choices are {}", fmt::join(names, ", "));
    for (const Kind other : kKinds) {
      if (kind && candidates.contains({other, name})) {
        return fmt::format("must name {}, but \"{}\" is {}. {}", kind_in_words(*kind), name,
                           kind_in_words(other), choices);
      }
    }
    if (name.find('/') != std::string::npos || name.ends_with(".so")) {
      return fmt::format(
          "names the unknown plugin {}; give a plugin's name, and its folder with "
          "--plugin-path. {}",
          in_quotes(name), choices);
    }
    const std::string guess = suggestion(name, names);
    return fmt::format("names the unknown plugin {}{} {}", in_quotes(name),
                       guess.empty() ? "." : guess, choices);
  }
};

Registry::Registry(const std::vector<fs::path>& search_path) : state_(std::make_unique<State>()) {
  for (const fs::path& folder : search_path) {
    if (state_->is_new(folder)) {
      state_->scan_folder(folder);
    }
  }
}

Registry::~Registry() = default;

const Plugin& Registry::require(Kind kind, const Value& name) {
  const auto found = state_->candidates.find({kind, name.text});
  if (found == state_->candidates.end()) {
    throw name.error(state_->why_missing(kind, name.text));
  }
  Candidate& candidate = found->second;
  if (!load(candidate)) {
    throw name.error(candidate.why_unusable());
  }
  return candidate.plugin;
}

std::vector<const Plugin*> Registry::named(const std::string& name) {
  std::vector<const Plugin*> plugins;
  for (auto& [key, candidate] : state_->candidates) {
    if (key.second == name) {
      if (!load(candidate)) {
        throw InputError("--describe " + candidate.why_unusable());
      }
      plugins.push_back(&candidate.plugin);
    }
  }
  if (plugins.empty()) {
    throw InputError("--describe " + state_->why_missing(std::nullopt, name));
  }
  return plugins;
}

std::vector<const Plugin*> Registry::load_all() {
  std::vector<const Plugin*> plugins;
  for (auto& [key, candidate] : state_->candidates) {
    if (load(candidate)) {
      plugins.push_back(&candidate.plugin);
    }
  }
  return plugins;
}

std::vector<std::string> Registry::warnings() const {
  std::vector<std::string> warnings = state_->warnings;
  for (const auto& [key, candidate] : state_->candidates) {
    if (candidate.failure) {
      warnings.push_back("passed over " + *candidate.failure);
    }
  }
  return warnings;
}

}  // namespace pathwise
