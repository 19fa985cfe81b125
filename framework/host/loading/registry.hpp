// Finds plugins in folders, and loads each when it is first used.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/plugin.hpp"

namespace pathwise {

enum class Kind { asset, prices, basis, lp, method };

std::string_view kind_name(Kind kind);

/// A loaded plugin. Its library stays loaded until the process ends.
struct Plugin {
  Kind kind = Kind::method;
  std::string name;
  std::filesystem::path file;
  std::string sha256;  ///< The checksum of the file.
  Description description;
  std::unique_ptr<Component> (*create)(const Setup& setup) = nullptr;
};

/// `folders`, then PATHWISE_PLUGIN_PATH, then the built-in folder. Throws InputError if one of
/// `folders` does not exist.
std::vector<std::filesystem::path> plugin_search_path(
    const std::vector<std::filesystem::path>& folders);

class Registry {
 public:
  /// A name refers to the plugin in the first folder that has it. If that file is broken, or the
  /// folder has two, no later one is used instead. Throws InputError if a folder cannot be read.
  explicit Registry(const std::vector<std::filesystem::path>& search_path);
  ~Registry();

  /// The plugin that the text setting `name` asks for, valid as long as the registry. Throws
  /// InputError, at the setting's place, if it is unknown, of another kind or cannot be loaded.
  const Plugin& require(Kind kind, const Value& name);

  /// The plugins of any kind that have this name, for --describe. Throws InputError if none does.
  std::vector<const Plugin*> named(const std::string& name);

  /// Every plugin that loads, by kind and name.
  std::vector<const Plugin*> load_all();

  /// Lists the files that were skipped and why, and which plugin was chosen where names clash.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pathwise
