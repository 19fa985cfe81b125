// dF(t,T) / F = long dW1 + short exp(-mean_reversion (T - t)) dW2, for each commodity.
#include "pathwise/toolkit/markets.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {
namespace {

std::vector<Factor> read(const Setup& /*setup*/, const Value* entry) {
  return {{"long", parameter_in(entry, "long"), 0},
          {"short", parameter_in(entry, "short"), parameter_in(entry, "mean_reversion")}};
}

std::vector<Value> write(std::span<const Factor> factors) {
  return {number_value("long", factors[0].volatility), number_value("short", factors[1].volatility),
          number_value("mean_reversion", factors[1].mean_reversion)};
}

class TwoFactor final : public FactorModel {
 public:
  static Description describe() {
    const auto volatility = [](const char* name, const char* help) {
      return Option::number(name, help).between(0, 10).optional();
    };
    return {
        PATHWISE_VERSION,
        "Lognormal forward curves with a lasting and a fading factor per commodity.",
        with_history_options(
            {Option::map("volatility",
                         "By commodity. These and those of `history` are the market's commodities.",
                         Option::record(
                             "factors",
                             "Per year, as fractions: 0.3 is 30%. What is left out is fitted to a "
                             "history, or else 0.",
                             {volatility("long", "Moves all maturities alike."),
                              volatility("short", "Moves the spot price, and far contracts less."),
                              Option::number("mean_reversion", "How fast the short factor fades.")
                                  .between(0, 1e4)
                                  .optional()}))
                 .optional(),
             correlations_option()})};
  }

  explicit TwoFactor(const Setup& setup)
      : FactorModel(setup, {"volatility", "{ long = 0 }", read, write}) {}
};

}  // namespace
}  // namespace pathwise

PATHWISE_PLUGIN(prices, two_factor, pathwise::TwoFactor)
