// What --show --out writes: a run as an experiment that needs no history.
#pragma once

#include <filesystem>
#include <vector>

#include "host/wiring/wiring.hpp"

namespace pathwise {

/// Writes experiment.toml, the files of a calibrated market, and in data/ the run's data files
/// that it still needs. Throws InputError, before writing, if that would replace a different file.
/// Throws std::system_error if writing fails.
void export_run(const WiredRun& run, const RunSettings& settings,
                const std::filesystem::path& folder);

}  // namespace pathwise
