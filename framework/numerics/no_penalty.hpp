// The penalty of perfect foresight.
#pragma once

#include <algorithm>

#include "pathwise/method.hpp"

namespace pathwise {

class NoPenalty final : public ValueFunction {
 public:
  [[nodiscard]] int maturities() const override { return 1; }
  void expected(int /*stage*/, std::span<const int> /*modes*/, const Curves& /*curves*/,
                Rows<double> out) const override {
    std::ranges::fill(out.all(), 0.0);
  }
};

}  // namespace pathwise
