// Reads what a plugin file says about itself, without running any of its code.
#pragma once

#include <filesystem>
#include <string>

namespace pathwise {

/// The parts of the section name that PATHWISE_PLUGIN makes.
struct PluginLabel {
  std::string interface_version;
  std::string abi;  ///< The plugin's PATHWISE_ABI.
  std::string kind;
  std::string name;
};

/// Throws std::runtime_error with the cause, such as "it is not a shared library".
PluginLabel read_label(const std::filesystem::path& file);

}  // namespace pathwise
