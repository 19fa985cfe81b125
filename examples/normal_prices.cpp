// A price model that is not lognormal: dF(t, T) = volatility * exp(-mean_reversion * (T - t)) dW.
// Its prices are normal, so they can go negative, as those of power do.
#include <algorithm>
#include <cmath>
#include <pathwise/plugin.hpp>

#include "normal_spots.hpp"

namespace {

using namespace pathwise;

class NormalPrices final : public PriceModel, public NormalSpots, public SpotSensitivity {
 public:
  static Description describe() {
    return {
        .version = "1.0",
        .summary = "One commodity with normal, mean-reverting prices, which can be negative.",
        .options = {
            Option::text("commodity", "Its name.").or_default("power"),
            Option::list("curve", "Today's forward prices, by stage.", Option::number("", "")),
            Option::number("volatility", "Of the spot price, in money per year.").at_least(0),
            Option::number("mean_reversion", "Per year.").at_least(0).or_default(0.0),
            Option::number("interest_rate", "Per year, continuously compounded.").or_default(0.0)}};
  }

  explicit NormalPrices(const Setup& setup)
      : commodity_(setup.options()["commodity"].text),
        step_(1 / setup.simulation().stages_per_year),
        volatility_(setup.options()["volatility"].number),
        reversion_(setup.options()["mean_reversion"].number),
        rate_(setup.options()["interest_rate"].number) {
    const Value& curve = setup.options()["curve"];
    if (std::ssize(curve.items) < setup.simulation().stages) {
      throw curve.error("needs a price for each of the " +
                        std::to_string(setup.simulation().stages) + " stages");
    }
    for (const Value& price : curve.items) {
      curve_.push_back(price.number);
    }
  }

  std::vector<std::string> commodities() const override { return {commodity_}; }
  double initial_forward(int /*commodity*/, int stage) const override { return curve_[stage]; }
  double discount(int stage) const override { return std::exp(-rate_ * step_ * stage); }
  int shocks() const override { return 1; }

  // One number per path, the spot price less today's forward price, gives the whole curve.
  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const override {
    const double decay = std::exp(-reversion_ * step_);
    const double shock = deviation(1, 0);
    std::vector<double> surprise(normals.columns());
    for (const WritableCurves& now : curves) {
      for (int path = 0; now.stage() > 0 && path < now.paths(); ++path) {
        surprise[path] = decay * surprise[path] + shock * normals[now.stage() - 1][path];
      }
      double share = 1;
      for (int delivery = now.stage(); delivery < now.stage() + now.maturities(); ++delivery) {
        std::ranges::transform(surprise, now.forward(0, delivery).begin(),
                               [&](double x) { return curve_[delivery] + share * x; });
        share *= decay;
      }
    }
  }

  double deviation(int stage, int from) const override {
    const double years = step_ * (stage - from);
    const double effective_years =
        reversion_ > 0 ? -std::expm1(-2 * reversion_ * years) / (2 * reversion_) : years;
    return volatility_ * std::sqrt(effective_years);
  }

  // For deltas: a spot price moves one for one with today's forward price.
  void spot_sensitivity(const Curves& /*curves*/, Rows<double> out) const override {
    std::ranges::fill(out.all(), 1.0);
  }

  const void* capability(std::string_view name) const override {
    if (name == NormalSpots::kName) {
      return static_cast<const NormalSpots*>(this);
    }
    return name == SpotSensitivity::kName ? static_cast<const SpotSensitivity*>(this) : nullptr;
  }

 private:
  std::string commodity_;
  double step_;  // In years.
  double volatility_;
  double reversion_;
  double rate_;
  std::vector<double> curve_;
};

}  // namespace

PATHWISE_PLUGIN(prices, normal_prices, NormalPrices)
