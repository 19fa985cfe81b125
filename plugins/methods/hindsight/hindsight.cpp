// The dual bound with no penalty: the value of perfect foresight of all prices.
#include "pathwise/plugin.hpp"
#include "pathwise/toolkit/methods.hpp"

namespace pathwise {
namespace {

class Hindsight final : public SizedMethod {
 public:
  static Description describe() {
    return {PATHWISE_VERSION, "The dual bound of perfect foresight, with no penalty.", {}};
  }

  explicit Hindsight(const Setup& setup) { any_problem(setup); }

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
