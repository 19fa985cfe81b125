// Decides when a saved result may be used again.
#pragma once

#include <string>
#include <vector>

#include "host/sweep/run_header.hpp"

namespace pathwise {

/// A checksum of the program, of `plugins`, and of the settings and data that affect the table
/// `method`. It ignores other methods, the run's name, the threads and where files lie. A method
/// that writes its LPs to a folder is slower, and must not be skipped, so that folder counts too.
std::string fingerprint(const RunSettings& run, const Value& method,
                        const std::vector<PluginUse>& plugins,
                        const std::filesystem::path& lp_folder);

/// The same for one of the run's variants, which need not be built for it.
std::string fingerprint_of_variant(const std::string& of_run, const NamedVariant& variant);

}  // namespace pathwise
