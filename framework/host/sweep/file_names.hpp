// Plugins know a data file by the path of its private copy, and a setting's place by the path of
// the experiment file. These functions replace those paths in messages and results.
#pragma once

#include <string>

#include "host/settings/experiment.hpp"

namespace pathwise {

/// For messages to the user: replaces each copy's path by that of the original file.
std::string with_original_paths(std::string message, const RunSettings& run);

/// For results, which may be shared: replaces each path by a name that reveals no local folder.
std::string without_local_paths(std::string json, const RunSettings& run);

}  // namespace pathwise
