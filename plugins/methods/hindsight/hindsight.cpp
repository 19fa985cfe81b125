// The dual bound with no penalty: the value to someone who knows all prices in advance.
#include <algorithm>

#include "numerics/sized_method.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {
namespace {

class NoPenalty final : public ValueFunction {
 public:
  [[nodiscard]] int maturities() const override { return 1; }
  void expected(int /*stage*/, std::span<const int> /*modes*/, const Curves& /*curves*/,
                Rows<double> out) const override {
    std::ranges::fill(out.all(), 0.0);
  }
};

class Hindsight final : public SizedMethod {
 public:
  static Description describe() {
    return {PATHWISE_VERSION, "The dual bound of perfect foresight, with no penalty.", {}};
  }

  explicit Hindsight(const Setup& /*setup*/) {}

  [[nodiscard]] Needs needs(int /*threads*/) const override {
    return {.policy = false, .value_functions = 1};
  }

  [[nodiscard]] Fit fit(Context& /*context*/) const override {
    return {.penalty = std::make_shared<NoPenalty>()};
  }
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(method, hindsight, pathwise::Hindsight)
