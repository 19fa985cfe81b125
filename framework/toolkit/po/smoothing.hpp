// What the estimate of memory needs to know of minimize_smoothed().
#pragma once

#include "pathwise/toolkit/po.hpp"

namespace pathwise {

/// The steps that L-BFGS remembers.
inline constexpr int kHistory = 30;

}  // namespace pathwise
