// What --show --out writes: a run as an experiment that needs no history.
#pragma once

#include <filesystem>
#include <vector>

#include "host/wiring/wiring.hpp"

namespace pathwise {

/// Writes experiment.toml, the files of a calibrated market, and in data/ those of `data_files`
/// that it still needs. Throws InputError, before writing, if that would replace a different file.
/// Throws std::system_error if writing fails.
void export_run(const WiredRun& run, const std::vector<DataFile>& data_files,
                const std::filesystem::path& folder);

}  // namespace pathwise
