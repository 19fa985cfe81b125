// The host's training paths for methods that take their expectations from fresh steps.
#pragma once

#include <cstdint>
#include <memory>

#include "pathwise/sampling.hpp"

namespace pathwise {

std::unique_ptr<const BranchingPaths> make_branching_paths(const Problem& problem,
                                                           std::uint64_t seed, int count,
                                                           Context& context);

}  // namespace pathwise
