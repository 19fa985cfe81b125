// Plugins know a data file by the path of its private copy, and a setting's place by the path of
// the experiment file. These functions put the right names into what is said about a run.
#pragma once

#include <string>

#include "host/settings/experiment.hpp"

namespace pathwise {

/// For this user's own eyes: each copy becomes the path of the file that was read.
std::string with_original_paths(std::string message, const RunSettings& run);

/// For results, which are passed on: each path becomes a name that says nothing of this machine.
std::string without_local_paths(std::string json, const RunSettings& run);

}  // namespace pathwise
