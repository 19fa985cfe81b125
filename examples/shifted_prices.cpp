// A price model on the user's own curves: each forward price plus a shift is lognormal, so prices
// can fall as low as minus that shift.
#include <algorithm>
#include <cmath>
#include <pathwise/toolkit/markets.hpp>

using namespace pathwise;

class ShiftedPrices final : public MarketModel {
 public:
  static Description describe() {
    return {"1.0", "Shifted lognormal forward prices of one commodity.",
            with_curve_options(
                {Option::text("commodity", "Its name."),
                 Option::number("shift", "Added to each price.").between(0, 1e9),
                 Option::number("volatility", "Of that sum, per year.").between(0, 10)})};
  }

  explicit ShiftedPrices(const Setup& setup)
      : MarketModel(setup, {setup.options()["commodity"].text}, Signs::any),
        shift_(setup.options()["shift"].number),
        deviation_(setup.options()["volatility"].number /
                   std::sqrt(setup.simulation().stages_per_year)) {
    if (std::ranges::min(initial_curves().prices[0]) + shift_ <= 0) {
      throw setup.options()["shift"].error("must lift every price of the curve above zero");
    }
  }

  [[nodiscard]] int shocks() const override { return 1; }
  [[nodiscard]] int state_size() const override { return 1; }

  void step(int /*stage*/, Rows<const double> normals, Rows<double> state) const override {
    for (int path = 0; path < state.columns(); ++path) {
      state[0][path] += deviation_ * (normals[0][path] - deviation_ / 2);
    }
  }

  void write_curves(Rows<const double> state, const WritableCurves& curves) const override {
    for (int ahead = 0; ahead < curves.maturities(); ++ahead) {
      const double today = initial_forward(0, curves.stage() + ahead);
      for (int path = 0; path < curves.paths(); ++path) {
        curves.prices()[ahead][path] = today + (today + shift_) * std::expm1(state[0][path]);
      }
    }
  }

 private:
  double shift_;
  double deviation_;  // Of one step.
};

PATHWISE_PLUGIN(prices, shifted_prices, ShiftedPrices)
