// The dealings with the dynamic loader.
#pragma once

#include <filesystem>

#include "pathwise/plugin.hpp"

namespace pathwise {

/// Loads a plugin file for the rest of the process. Throws std::runtime_error with the cause.
const PluginEntry& load_library(const std::filesystem::path& file);

/// The program or shared library that holds this code.
std::filesystem::path host_file();

}  // namespace pathwise
