// A basis for normal prices: 1, the spot price, and calls on it. Together they make any piecewise
// linear function with kinks at the strikes, and Bachelier's formula gives their expectations.
#include <algorithm>
#include <cmath>
#include <numbers>
#include <pathwise/plugin.hpp>

#include "normal_spots.hpp"

namespace {

using namespace pathwise;

// E[max(X, 0)] for a normal X.
double bachelier(double mean, double deviation) {
  if (deviation == 0) {
    return std::max(mean, 0.0);
  }
  const double x = mean / (deviation * std::numbers::sqrt2);
  return mean * std::erfc(-x) / 2 + deviation * std::exp(-x * x) / std::sqrt(2 * std::numbers::pi);
}

class NormalCalls final : public Basis {
 public:
  static Description describe() {
    return {.version = "1.0",
            .summary = "Calls on a normal spot price.",
            .options = {Option::integer("strikes", "How many, within 2.5 standard deviations.")
                            .between(0, 100)
                            .or_default(9)}};
  }

  explicit NormalCalls(const Setup& setup)
      : prices_(setup.prices()),
        normal_(find_capability<NormalSpots>(prices_)),
        strikes_(setup.options()["strikes"].as_int()) {
    if (normal_ == nullptr) {
      throw setup.options().error("needs a price model with normal prices, such as normal_prices");
    }
  }

  int size(int /*stage*/) const override { return 2 + strikes_; }
  int maturities() const override { return 1; }

  std::string function_name(int /*stage*/, int function) const override {
    if (function < 2) {
      return function == 0 ? "the constant" : "the spot price";
    }
    return "call " + std::to_string(function - 1);
  }

  // Seen from `stage` itself, the forward price is the spot price and no deviation is left. So one
  // formula gives both the values and their expectations.
  void evaluate(int stage, const Curves& curves, Rows<double> out) const override {
    const std::span<const double> forward = curves.forward(0, stage);
    const double deviation = normal_->deviation(stage, curves.stage());
    std::ranges::fill(out[0], 1.0);
    std::ranges::copy(forward, out[1].begin());
    for (int call = 0; call < strikes_; ++call) {
      const double distance = 5 * (call + 0.5) / strikes_ - 2.5;
      const double strike =
          prices_.initial_forward(0, stage) + distance * normal_->deviation(stage, 0);
      std::ranges::transform(forward, out[2 + call].begin(),
                             [&](double price) { return bachelier(price - strike, deviation); });
    }
  }

 private:
  const PriceModel& prices_;
  const NormalSpots* normal_;
  int strikes_;
};

}  // namespace

PATHWISE_PLUGIN(basis, normal_calls, NormalCalls)
