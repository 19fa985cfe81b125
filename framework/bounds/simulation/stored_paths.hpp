// A sample of paths held in memory.
#pragma once

#include <cstdint>
#include <memory>

#include "bounds/simulation/simulator.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

std::unique_ptr<const Paths> store_paths(const Problem& problem, std::uint64_t seed, Stream stream,
                                         int count, int maturities, Context& context);

}  // namespace pathwise
