// Keeps a fit from seeing the prices of later stages.
#pragma once

#include <algorithm>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// Curves check every delivery and row that is asked for. But they also give out pointers, and
/// later stages lie next to them in a reader's memory. So a fit is only ever shown a copy. Use one
/// object per thread.
class LookaheadGuard {
 public:
  /// The copy is valid until the next call.
  Curves show(const Curves& curves) {
    const Rows<double> copy = prices_.reshape(curves.prices().rows(), curves.paths());
    std::ranges::copy(curves.prices().all(), copy.data());
    return {curves.stage(), curves.commodities(), copy};
  }

 private:
  Matrix prices_;
};

}  // namespace pathwise
