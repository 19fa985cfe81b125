// The source of paths that draws random shocks and runs a price model on them.
#pragma once

#include <cstdint>
#include <memory>

#include "bounds/paths/path_source.hpp"

namespace pathwise {

/// `seed` is that of the training and validation paths. `problem` must outlive the source.
std::unique_ptr<PathSource> simulated_paths(const Problem& problem, std::uint64_t seed);

}  // namespace pathwise
