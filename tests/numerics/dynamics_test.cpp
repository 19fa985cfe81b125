// Normal prices and jumps in multi_factor: its settings, its martingales and its single steps.
#include <gmock/gmock.h>

#include <cmath>

#include "base/algebra/mixture.hpp"
#include "base/algebra/nonnegative.hpp"
#include "bounds/simulation/simulator.hpp"
#include "bounds/simulation/stepper.hpp"
#include "dice.hpp"
#include "model.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

constexpr const char* kPut = "merton_put.toml";

TEST(Dynamics, EveryFormOfCurveMayBeNegativeOrZeroUnderNormalDynamicsAlone) {
  const TempFolder folder;
  const std::string file = folder.write("c.csv", "month,stock\n2025-01,4\n2025-02,0\n2025-03,-2\n");
  for (const std::string& curve :
       {std::string("-2"), std::string("[4, 0, -2]"), std::string("{spot=-2, growth=0}"),
        std::string("{2025-01=4, 2025-02=0, 2025-03=-2}"),
        std::string("{2025-01=4, 2025-02=1, Q1-25=1}"), "'" + file + "'"}) {
    std::vector<std::string> settings{"simulation={start=2025-01-01, stages=3, stages_per_year=12}",
                                      "prices.curves={}", "prices.curves.stock=" + curve};
    EXPECT_THAT(refusal(kPut, settings),
                AllOf(HasSubstr("needs a positive price"), HasSubstr(R"(dynamics = "normal")")))
        << curve;
    settings.emplace_back("prices.dynamics.stock=normal");
    EXPECT_NEAR(Model(kPut, settings).problem().prices->initial_forward(0, 2), -2, 0.2) << curve;
  }
}

TEST(Dynamics, MistakesAreNamed) {
  const auto with = [](const std::string& factor) {
    return refusal(kPut, {"prices.factors.stock.other=" + factor});
  };
  EXPECT_THAT(with("{volatility=1, jump_mean=1}"),
              HasSubstr(R"(no effect without "jumps_per_year")"));
  EXPECT_THAT(with("{jumps_per_year=1}"), HasSubstr("needs the size of a jump"));
  EXPECT_THAT(with("{jumps_per_year=1, jump_mean=150}"), HasSubstr(R"("dynamics" normal)"));
  EXPECT_THAT(with("{volatility=1100, mean_reversion=1000}"), HasSubstr(R"("dynamics" normal)"));
  EXPECT_THAT(with("{jumps_per_year=1e6, jump_mean=0.01}"), HasSubstr("jumps in a stage"));
  EXPECT_THAT(with("{jumps_per_year=50, jump_mean=5, jump_deviation=2}"), HasSubstr("too extreme"));
  EXPECT_THAT(refusal(kPut, {"prices.dynamics.stok=normal"}), HasSubstr("is not a commodity"));
}

TEST(Dynamics, ANormalVolatilityThatLooksLikeAShareGetsAWarning) {
  EXPECT_THAT(Model(kPut, {"prices.dynamics=normal", "prices.factors.stock.level={volatility=0.3}"})
                  .warnings(),
              testing::ElementsAre(HasSubstr("30% of its price would be 30")));
}

// More than forty different seasonal weights, so the drift is interpolated between them.
TEST(Dynamics, SeasonalJumpsLeaveEachForwardPriceAMartingale) {
  const Model model(kPut, {"simulation={start=2025-01-01, stages=60, stages_per_year=365}",
                           "prices.factors.stock.level={volatility=0, jumps_per_year=9, "
                           "jump_mean=-0.9, jump_deviation=0.45, "
                           " peak_month=5}"});
  const PriceModel& prices = *model.problem().prices;
  const FactorDynamics& factors = *find_capability<FactorDynamics>(prices);
  for (int delivery = 1; delivery < 60; ++delivery) {
    double weight = 0;
    factors.weights(0, delivery, {&weight, 1});
    const int stage = (delivery + 1) / 2;
    const double growth =
        stage * 9.0 / 365 * (std::expm1(weight * (-0.9 + weight * 0.45 * 0.45 / 2)) + 0.9 * weight);
    EXPECT_NEAR(factors.mean_level(stage, 0, delivery) + growth,
                std::log(prices.initial_forward(0, delivery)), 1e-11);
  }
}

TEST(Dynamics, ABranchIsTheSameWithSingleStepsOrWithout) {
  const Model model(kPut, {"prices={curves.power=-5, dynamics.power='normal', "
                           "factors.power.all={volatility=9, mean_reversion=4}}"});
  const Opaque plain(*model.problem().prices);
  Problem without = model.problem();
  without.prices = &plain;
  Stepper fast(model.problem());
  Stepper slow(without);
  Matrix normals(3 * plain.shocks(), kBatch);
  for (int stage = 0; stage < 8; ++stage) {
    draw_normals(stage, Stream::training, 0, normals);
    scale_by(normals.all(), 2);
    const Rows<const double> expected = slow.branch(stage % 4, normals, 3).prices();
    EXPECT_TRUE(
        std::ranges::equal(fast.branch(stage % 4, normals, 3).prices().all(), expected.all()));
    for (Stepper* paths : {&fast, &slow}) {
      paths->advance(normals.view().slice(2 * plain.shocks(), plain.shocks()));
    }
  }
}

TEST(Dynamics, BothMethodsRunOnASmallMixedMarket) {
  const Model model(
      kPut,
      {"simulation={stages=3, training_paths=128, evaluation_paths=64}",
       "methods.nested.inner_samples=4", "methods.adaptive.effort=0.1",
       "asset={payoff='max_call', underlyings=['stock', 'power']}",
       "prices={curves.power=95, dynamics.power='normal', factors.power.all={volatility=40}}"});
  const Evaluation adaptive = model.evaluate(model.fit("adaptive"));
  const Evaluation nested = model.evaluate(model.fit("nested"));
  ASSERT_TRUE(adaptive.dual && nested.dual);
  EXPECT_LT(adaptive.lower->mean - 4 * adaptive.lower->se, nested.dual->mean + 4 * nested.dual->se);
  EXPECT_LT(nested.lower->mean - 4 * nested.lower->se, adaptive.dual->mean + 4 * adaptive.dual->se);
}

TEST(NonnegativeWeights, ReachAnyMixOfTheCandidatesWithNoMoreThanThereAreEquations) {
  for (int seed = 0; seed < 30; ++seed) {
    Dice dice(seed);
    Matrix candidates(dice.roll(1, 40), dice.roll(1, 12));
    std::vector<double> target(candidates.columns());
    for (int row = 0; row < candidates.rows(); ++row) {
      std::ranges::copy(dice.curve(candidates.columns(), -0.3, 1), candidates[row].begin());
      add_scaled(target, dice.draw(0, 1), candidates[row]);
    }
    const std::vector<double> weights = nonnegative_weights(candidates, target, 1e-10);
    EXPECT_GE(std::ranges::min(weights), 0);
    EXPECT_LE(count_of(weights) - std::ranges::count(weights, 0.0), candidates.columns());
    for (int row = 0; row < candidates.rows(); ++row) {
      add_scaled(target, -weights[row], candidates[row]);
    }
    EXPECT_LT(dot(target, target), 1e-18) << seed;
  }
}

}  // namespace
}  // namespace pathwise::test
