// A range of real numbers.
#pragma once

namespace pathwise {

/// The closed interval [low, high].
struct Interval {
  double low = 0;
  double high = 0;
};

}  // namespace pathwise
