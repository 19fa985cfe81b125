// Loads plugin files with the dynamic loader.
#pragma once

#include <filesystem>
#include <string>

#include "pathwise/plugin.hpp"

namespace pathwise {

/// Loads a plugin file, which has the checksum `sha256`, for the rest of the process. Throws
/// std::runtime_error with the cause.
const PluginEntry& load_library(const std::filesystem::path& file, const std::string& sha256);

/// The program or shared library that holds this code.
std::filesystem::path host_file();

}  // namespace pathwise
