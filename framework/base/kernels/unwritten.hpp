// How an output that a plugin leaves unwritten is noticed.
#pragma once

#include <algorithm>
#include <limits>

#include "pathwise/batch.hpp"

namespace pathwise {

/// Fills `out` with NaN before a plugin writes to it. Any entry that the plugin skips then fails
/// the check for finite numbers, instead of keeping a value from an earlier call.
inline Rows<double> mark_unwritten(Rows<double> out) {
  std::ranges::fill(out.all(), std::numeric_limits<double>::quiet_NaN());
  return out;
}

}  // namespace pathwise
