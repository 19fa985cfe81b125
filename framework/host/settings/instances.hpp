// sweep.instances: experiment files that take the place of a sweep's cases.
#pragma once

#include <string>
#include <vector>

#include "host/settings/layers.hpp"

namespace pathwise {

struct Instance {
  std::string name;
  std::vector<Layer> layers;  ///< Of its file and those that it extends.
};

/// Reads the files that match a list of names and patterns. `study` has the layers that will be
/// laid over each, and `study_files` are its own files, which no pattern matches. Throws
/// InputError.
std::vector<Instance> read_instances(const Value& patterns, const std::vector<Layer>& study,
                                     const std::vector<std::filesystem::path>& study_files);

}  // namespace pathwise
