// Replaces a mixture of many parts by one of few, which prices every option alike.
#pragma once

#include "base/algebra/mixture.hpp"
#include "markets/jumps/likeness.hpp"

namespace pathwise {

/// It keeps the first four moments. The probabilities add up to 1. Throws std::domain_error if no
/// mixture is found that is so alike.
Mixture reduced(Mixture law, const Likeness& likeness);

}  // namespace pathwise
