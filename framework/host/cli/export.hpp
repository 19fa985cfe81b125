// What --show --out writes: a run as an experiment that needs no history.
#pragma once

#include <filesystem>
#include <vector>

#include "host/wiring/wiring.hpp"

namespace pathwise {

/// Writes experiment.toml, the files of a fitted market beside it, and in data/ those of
/// `data_files` that it still needs. Throws InputError, having written no file, if that would
/// replace another; and std::system_error.
void export_run(const WiredRun& run, const std::vector<DataFile>& data_files,
                const std::filesystem::path& folder);

}  // namespace pathwise
