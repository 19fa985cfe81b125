// Decides when a saved result may be used again.
#pragma once

#include <string>
#include <vector>

#include "host/sweep/run_header.hpp"

namespace pathwise {

/// A checksum of the program, of the settings and the data that bear on the table `method`, and of
/// `plugins`. Other methods, the run's name, the threads and where files lie are no part of it.
std::string fingerprint(const RunSettings& run, const Value& method,
                        const std::vector<PluginUse>& plugins);

}  // namespace pathwise
