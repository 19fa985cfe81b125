// Training paths for methods that estimate their expectations from inner samples.
#pragma once

#include <cstdint>
#include <memory>

#include "pathwise/sampling.hpp"

namespace pathwise {

std::unique_ptr<const BranchingPaths> make_branching_paths(const Problem& problem,
                                                           std::uint64_t seed, int count,
                                                           Context& context);

}  // namespace pathwise
