// What --show --out writes: a run as an experiment that needs no history.
#pragma once

#include <filesystem>

#include "host/wiring/wiring.hpp"

namespace pathwise {

/// Writes experiment.toml, and the files of a fitted market beside it. Throws InputError, having
/// written nothing, if that would replace another file; and std::system_error.
void export_run(const WiredRun& run, const std::filesystem::path& folder);

}  // namespace pathwise
