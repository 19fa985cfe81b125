// A range of real numbers.
#pragma once

namespace pathwise {

/// Both ends belong to it.
struct Interval {
  double low = 0;
  double high = 0;
};

}  // namespace pathwise
