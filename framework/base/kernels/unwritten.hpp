// How an output that a plugin leaves unwritten is noticed.
#pragma once

#include <algorithm>
#include <limits>

#include "pathwise/batch.hpp"

namespace pathwise {

/// Call it before the plugin writes. What it leaves out then fails the check for finite numbers,
/// and cannot pass on the numbers of an earlier call.
inline Rows<double> mark_unwritten(Rows<double> out) {
  std::ranges::fill(out.all(), std::numeric_limits<double>::quiet_NaN());
  return out;
}

}  // namespace pathwise
