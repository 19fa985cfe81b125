// A stock whose variance is itself lognormal and mean-reverting (Bergomi's model with one factor).
// It has no basis and no expectation in closed form: nested_lsm values any asset under it.
//
// A policy sees only prices, so the variance is quoted too, as a second commodity. Its forward
// price is the variance that is expected for a later stage, which is a martingale like any other.
#include <algorithm>
#include <cmath>
#include <pathwise/dynamics.hpp>
#include <pathwise/plugin.hpp>

namespace {

using namespace pathwise;

class StochasticVolatility final : public PriceModel, public SingleStep {
 public:
  static Description describe() {
    return {
        .version = "1.0",
        .summary = "A stock with stochastic volatility, and its forward variance.",
        .options = {
            Option::number("spot", "Today's price.").above(0),
            Option::number("volatility", "Today's, per year.").between(0, 10),
            Option::number("volatility_of_variance", "Of its log, per year.").between(0, 10),
            Option::number("mean_reversion", "Of that log, per year.").above(0),
            Option::number("correlation", "Of the stock and its variance.").between(-1, 1),
            Option::number("interest_rate", "Per year; the stock grows by it.").or_default(0.0)}};
  }

  explicit StochasticVolatility(const Setup& setup)
      : step_(1 / setup.simulation().stages_per_year),
        spot_(setup.options()["spot"].number),
        variance_(std::pow(setup.options()["volatility"].number, 2)),
        noise_(setup.options()["volatility_of_variance"].number),
        reversion_(setup.options()["mean_reversion"].number),
        correlation_(setup.options()["correlation"].number),
        rate_(setup.options()["interest_rate"].number) {}

  std::vector<std::string> commodities() const override { return {"stock", "variance"}; }
  double initial_forward(int commodity, int stage) const override {
    return commodity == kStock ? spot_ / discount(stage) : variance_;
  }
  double discount(int stage) const override { return std::exp(-rate_ * step_ * stage); }
  int shocks() const override { return 2; }

  // The state: how far the logs of the stock and of the variance have moved.
  int state_size() const override { return 2; }

  // The variance holds over a step, so the stock is a martingale however long that is.
  void step(int stage, Rows<const double> normals, Rows<double> state) const override {
    const double decay = std::exp(-reversion_ * step_);
    const double shared = std::sqrt(spread(1)) * correlation_;
    const double own = std::sqrt(spread(1) * (1 - correlation_ * correlation_));
    const double usual = std::sqrt(variance_ * step_ * std::exp(-spread(stage) / 2));
    for (int path = 0; path < state.columns(); ++path) {
      double& level = state[kVariance][path];
      const double deviation = usual * std::exp(level / 2);
      state[kStock][path] += deviation * (normals[0][path] - deviation / 2);
      level = decay * level + shared * normals[0][path] + own * normals[1][path];
    }
  }

  void write_curves(Rows<const double> state, const WritableCurves& curves) const override {
    for (int ahead = 0; ahead < curves.maturities(); ++ahead) {
      const int delivery = curves.stage() + ahead;
      const double today = initial_forward(kStock, delivery);
      const double share = std::exp(-reversion_ * step_ * ahead);
      const double drift = -share * share * spread(curves.stage()) / 2;
      std::ranges::transform(state[kStock], curves.forward(kStock, delivery).begin(),
                             [&](double move) { return today * std::exp(move); });
      std::ranges::transform(
          state[kVariance], curves.forward(kVariance, delivery).begin(),
          [&](double move) { return variance_ * std::exp(share * move + drift); });
    }
  }

  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const override {
    std::vector<double> numbers(2UL * curves[0].paths());
    const Rows<double> state(numbers.data(), 2, curves[0].paths());
    for (const WritableCurves& now : curves) {
      if (const int from = now.stage() - 1; from >= 0) {
        step(from, normals.slice(2 * from, 2), state);
      }
      write_curves(state, now);
    }
  }

  const void* capability(std::string_view name) const override {
    return name == SingleStep::kName ? static_cast<const SingleStep*>(this) : nullptr;
  }

 private:
  enum Commodity { kStock, kVariance };

  /// The variance of the variance's log after so many steps.
  double spread(int steps) const {
    return noise_ * noise_ * -std::expm1(-2 * reversion_ * step_ * steps) / (2 * reversion_);
  }

  double step_;  // In years.
  double spot_;
  double variance_;
  double noise_;
  double reversion_;
  double correlation_;
  double rate_;
};

}  // namespace

PATHWISE_PLUGIN(prices, stochastic_volatility, StochasticVolatility)
