// Deltas are withheld where a payoff jumps, and only there.
#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <numbers>

#include "model.hpp"
#include "state/problem/problem.hpp"

namespace pathwise::test {
namespace {

/// Pays a function of the spot price at the second of two stages.
class Claim final : public Asset {
 public:
  explicit Claim(std::function<double(double)> payoff) : payoff_(std::move(payoff)) {}
  [[nodiscard]] std::vector<std::string> mode_names() const override { return {"held"}; }
  [[nodiscard]] std::vector<std::string> action_names() const override { return {"keep"}; }
  [[nodiscard]] int initial_mode() const override { return 0; }
  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    return {stage == 0 ? Action{.to = 0} : Action{.payoff = 0, .amount = 1}};
  }
  [[nodiscard]] int payoff_count() const override { return 1; }
  void payoffs(int /*stage*/, Rows<const double> spots, Rows<double> out) const override {
    std::ranges::transform(spots[0], out[0].begin(), payoff_);
  }

 private:
  std::function<double(double)> payoff_;
};

class OnlyAction final : public Policy {
 public:
  [[nodiscard]] int maturities() const override { return 1; }
  void action_values(const Curves& /*curves*/, Rows<double> out) const override {
    std::ranges::fill(out.all(), 0.0);
  }
};

/// A year ahead, with a forward price of 110 and a volatility of 20%.
Behaviour behaviour_of(const std::function<double(double)>& payoff) {
  const Model market("bermudan_put.toml",
                     {"simulation={stages=2, stages_per_year=1}", "prices.interest_rate=0",
                      "prices.curves.stock=110", "prices.volatility.stock.long=0.2"});
  const Claim claim(payoff);
  const Problem problem =
      make_problem(market.problem().simulation, claim, *market.problem().prices);
  const Fit fit{.policy = std::make_shared<OnlyAction>()};
  return *Evaluator(*simulated_paths(problem, 1), fit, 1, market.context())
              .measure(1, 4096)
              .behaviour;
}

double call(double spot, double strike) { return std::max(spot - strike, 0.0); }

TEST(PayoffJumps, WithholdDeltasAndHedgesAndSayWhere) {
  const Behaviour capped = behaviour_of([](double x) { return x < 120 ? call(x, 100) : 0; });
  EXPECT_THAT(capped.deltas, testing::IsEmpty());
  EXPECT_THAT(capped.hedges, testing::IsEmpty());
  EXPECT_FALSE(capped.hedged_distribution);
  EXPECT_THAT(capped.deltas_withheld.value_or(""), testing::HasSubstr("about 120"));
  EXPECT_TRUE(
      behaviour_of([](double x) { return call(x, 100) + (x > 170 ? 0.01 : 0); }).deltas_withheld);
  EXPECT_TRUE(
      behaviour_of([](double x) { return std::abs(x - 90) < 0.2 ? 1 : 0; }).deltas_withheld);
}

TEST(PayoffJumps, KinksAndCurvesAreNone) {
  EXPECT_FALSE(
      behaviour_of([](double x) { return std::sin(x / 5) + std::log(x); }).deltas_withheld);
  const auto black = [](double strike) {
    return std::erfc(-(std::log(110 / strike) / 0.2 + 0.1) / std::numbers::sqrt2) / 2;
  };
  const Behaviour spread = behaviour_of([](double x) { return call(x, 100) - call(x, 101); });
  ASSERT_FALSE(spread.deltas_withheld);
  EXPECT_NEAR(spread.deltas[0][1].mean, black(100) - black(101), 4 * spread.deltas[0][1].se);
}

}  // namespace
}  // namespace pathwise::test
