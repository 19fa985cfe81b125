// Estimates the expectations of basis functions on training paths, by inner samples.
#pragma once

#include <cstdint>

#include "pathwise/sampling.hpp"

namespace pathwise {

/// Implements Branching::write_means(), on the paths that store_paths() gives for `seed`.
void write_basis_means(const BasisMeans& means, std::uint64_t seed, Context& context);

}  // namespace pathwise
