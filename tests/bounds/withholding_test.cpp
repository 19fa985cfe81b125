// Fits and markets that cannot support a bound get none, and the message gives the true cause.
#include <gmock/gmock.h>

#include <algorithm>
#include <functional>
#include <numbers>

#include "checks.hpp"

namespace pathwise::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::ThrowsMessage;

/// Every action is worth the price for delivery `ahead` stages on, times its amount.
class Reader final : public Policy {
 public:
  Reader(const Problem& problem, int declared, int ahead)
      : problem_(problem), declared_(declared), ahead_(ahead) {}
  [[nodiscard]] int maturities() const override { return declared_; }
  void action_values(const Curves& curves, Rows<double> out) const override {
    const int delivery = std::clamp(curves.stage() + ahead_, 0, problem_.simulation.stages - 1);
    for (int row = 0; row < out.rows(); ++row) {
      const double amount = problem_.actions[curves.stage()][row].amount;
      // A comparison swallows NaN.
      std::ranges::transform(curves.forward(0, delivery), out[row].begin(),
                             [&](double price) { return price > 2 ? -amount : amount; });
    }
  }

 private:
  const Problem& problem_;
  int declared_;
  int ahead_;
};

/// A function of the spot price, with the expectation that a martingale would have.
class OfSpot final : public ValueFunction {
 public:
  OfSpot(int declared, std::function<double(double price, int stage, int seen_from)> function)
      : declared_(declared), function_(std::move(function)) {}
  [[nodiscard]] int maturities() const override { return declared_; }
  void expected(int stage, std::span<const int> /*modes*/, const Curves& curves,
                Rows<double> out) const override {
    for (int row = 0; row < out.rows(); ++row) {
      std::ranges::transform(curves.forward(0, stage), out[row].begin(),
                             [&](double price) { return function_(price, stage, curves.stage()); });
    }
  }

 private:
  int declared_;
  std::function<double(double, int, int)> function_;
};

/// The price starts at 36. Its second shock does nothing, unless it is large enough for a crash.
class Crashes final : public PriceModel {
 public:
  static constexpr double kThreshold = 4.2;
  static double chance() { return std::erfc(kThreshold / std::numbers::sqrt2) / 2; }

  [[nodiscard]] std::vector<std::string> commodities() const override { return {"stock"}; }
  [[nodiscard]] double initial_forward(int /*commodity*/, int /*delivery*/) const override {
    return 36;
  }
  [[nodiscard]] double discount(int /*stage*/) const override { return 1; }
  [[nodiscard]] int shocks() const override { return 2; }
  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const override {
    std::vector<double> prices(normals.columns(), 36);
    for (const WritableCurves& view : curves) {
      for (int path = 0; path < normals.columns() && view.stage() > 0; ++path) {
        const Rows<const double> step = normals.slice(2 * view.stage() - 2, 2);
        if (std::abs(step[0][path]) > 8) {
          throw std::domain_error("a shock is beyond what the interface allows");
        }
        prices[path] *= step[1][path] > kThreshold
                            ? 0
                            : std::exp(0.05 * step[0][path] - 0.05 * 0.05 / 2) / (1 - chance());
      }
      for (int row = 0; row < view.prices().rows(); ++row) {
        std::ranges::copy(prices, view.prices()[row].begin());
      }
    }
  }
};

const std::vector<std::string> kSmallSample = {"simulation.evaluation_paths=1000"};

TEST(LookingAhead, APolicyMayReadWhatItDeclaresAndNothingElse) {
  const Model model("gas_storage.toml", kSmallSample);
  const auto evaluate = [&](int declared, int ahead) {
    return model.evaluate({.policy = std::make_shared<Reader>(model.problem(), declared, ahead)});
  };
  for (int ahead = 0; ahead < 11; ++ahead) {
    EXPECT_LT(evaluate(ahead + 1, ahead).lower.value().mean, 6.5048);
    EXPECT_THAT([&] { evaluate(ahead + 1, ahead + 1); },
                ThrowsMessage<std::runtime_error>(HasSubstr("its policy reads prices outside")));
  }
  EXPECT_THAT([&] { evaluate(1, 11); },
              ThrowsMessage<std::runtime_error>(HasSubstr("stage 11. Its maturities() is 1")));
  EXPECT_THAT([&] { evaluate(12, -1); },
              ThrowsMessage<std::runtime_error>(HasSubstr("That has passed")));
}

TEST(LookingAhead, APolicyCannotBorrowTheMaturitiesOfItsPenalty) {
  const Model model("gas_storage.toml", kSmallSample);
  const auto spot = [](double price, int /*stage*/, int /*seen_from*/) { return price; };
  const Fit fit{.policy = std::make_shared<Reader>(model.problem(), 3, 3),
                .penalty = std::make_shared<OfSpot>(6, spot)};
  EXPECT_THAT([&] { return model.evaluate(fit); },
              ThrowsMessage<std::runtime_error>(HasSubstr("Its maturities() is 3")));
}

TEST(LookingAhead, AValueFunctionNeedsTheMaturitiesOfTheLongestAction) {
  const Model model("plant_one_factor.toml", kSmallSample);
  const auto evaluate = [&](int declared) {
    const auto spot = [](double price, int /*stage*/, int /*seen_from*/) { return price; };
    return model.evaluate({.penalty = std::make_shared<OfSpot>(declared, spot)});
  };
  ASSERT_EQ(model.problem().longest_action, 3);
  EXPECT_TRUE(evaluate(4).dual.has_value());
  EXPECT_THAT([&] { evaluate(3); },
              ThrowsMessage<std::runtime_error>(HasSubstr("plus the longest action's 3")));
}

TEST(Withholding, APenaltyThatIsRightButLivesOnRarePathsIsNotBlamedOnItsExpectations) {
  const Model model("bermudan_put.toml",
                    {kSmallSample[0], "simulation={stages=5, stages_per_year=1}"});
  for (const double power : {20.0, 60.0}) {
    const auto moment = [=](double price, int stage, int seen_from) {
      return std::pow(price / 36, power) *
             std::exp(power * (power - 1) * 0.2 * 0.2 * (stage - seen_from) / 2);
    };
    const auto values = std::make_shared<OfSpot>(2, moment);
    const Evaluation result = model.evaluate({.values = values, .penalty = values});
    EXPECT_THAT(result.withheld.value_or(""), HasSubstr("functions that grow no faster"));
    EXPECT_THAT(result.withheld.value_or(""), Not(HasSubstr("expectation")));
    EXPECT_FALSE(result.lower || result.dual);
  }
}

TEST(Withholding, AMarketWhoseValueLiesBeyondAnySampleGivesNoBound) {
  const Model model(
      "bermudan_put.toml",
      {kSmallSample[0], "simulation={stages=31, stages_per_year=1}", "asset.payoff=call",
       "prices={volatility.stock.long=9, unusual_volatility=true}", "methods.h.plugin=hindsight"});
  const Evaluation result = model.evaluate(model.fit("h"));
  EXPECT_THAT(result.withheld.value_or(""), HasSubstr("do not represent the market"));
  EXPECT_FALSE(result.dual);
}

TEST(StandardErrors, AllowForARareJumpThatNoSmallShockShows) {
  // Without a crash the put pays next to nothing, but it does on enough tail paths to hide that.
  const Model model("bermudan_put.toml",
                    {"simulation.stages=11", "prices.interest_rate=0", "methods.h.plugin=hindsight",
                     "asset={strike=16, first_exercise_stage=10}"});
  const Crashes crashes;
  Problem problem = model.problem();
  problem.prices = &crashes;
  const double value = 16 * (1 - std::pow(1 - Crashes::chance(), 10));
  for (int seed = 1; seed <= 20; ++seed) {
    const Fit fit = model.fit("h");
    const Estimate dual = Evaluator(*simulated_paths(problem, seed), fit, seed, model.context())
                              .measure(seed, 1000)
                              .dual.value();
    EXPECT_NEAR(dual.mean, value, 4 * dual.se) << "seed " << seed;
    EXPECT_LT(dual.se, value) << "seed " << seed;
  }
}

TEST(Bounds, OfAWorthlessAssetUnderCertainPricesAreZeroAndDoNotCross) {
  for (const double price : {2.7, 3.1, 17.3, 1234.56}) {
    const Model model(
        "gas_storage.toml",
        {kSmallSample[0], set("prices.curves.gas", price), "prices.interest_rate=0",
         "prices.volatility.gas.short=0",
         "asset={injection_cost=0, withdrawal_cost=0, injection_loss=0, withdrawal_loss=0}"});
    const Evaluation result = measure(model, "adaptive");
    EXPECT_EQ(result.lower.value().mean, 0);
    EXPECT_EQ(result.dual.value().mean, 0);
  }
}

TEST(StandardErrors, AreNotZeroForAPayoffThatNoPathReaches) {
  const Model model("bermudan_put.toml",
                    {kSmallSample[0], "asset.strike=1", "methods.h.plugin=hindsight"});
  const Estimate dual = measure(model, "h").dual.value();
  EXPECT_EQ(dual.mean, 0);
  EXPECT_GT(dual.se, 0);
}

}  // namespace
}  // namespace pathwise::test
