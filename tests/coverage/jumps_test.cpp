// The law of a step's jumps, and the bounds under it, against values that know no mixture.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <array>
#include <cmath>

#include "base/algebra/mixture.hpp"
#include "bounds/checks.hpp"
#include "bounds/simulation/simulator.hpp"
#include "coverage/study.hpp"
#include "numerics/dice.hpp"

namespace pathwise::coverage {
namespace {

using test::Model;
using Cumulants = std::array<double, 4>;

/// One step of a twentieth of a year, from a price of 0 or, in logs, of 1.
Model step_of(const Factor& factor) {
  return {
      "spike_swing.toml",
      {"simulation.stages=2", "methods={}", "methods.plan.plugin=static", "prices.factors.power={}",
       factor.is_normal ? "prices.curves.power=0" : "prices={curves.power=1, dynamics='lognormal'}",
       fmt::format("prices.factors.power.all={{volatility={}, mean_reversion={}, "
                   "jumps_per_year={}, jump_mean={}, jump_deviation={}}}",
                   factor.volatility, factor.mean_reversion, factor.jumps_per_year,
                   factor.jump_mean, factor.jump_deviation)}};
}

// By Campbell's theorem. The first is that of a martingale.
Cumulants cumulants_of(const Factor& factor) {
  const double m = factor.jump_mean;
  const double v = factor.jump_deviation * factor.jump_deviation;
  const auto felt = [&](int order) {
    const double rate = order * factor.mean_reversion;
    return rate > 0 ? -std::expm1(-rate / 20) / rate : 0.05;
  };
  return {0, (std::pow(factor.volatility, 2) + factor.jumps_per_year * (m * m + v)) * felt(2),
          factor.jumps_per_year * m * (m * m + 3 * v) * felt(3),
          factor.jumps_per_year * (m * m * (m * m + 6 * v) + 3 * v * v) * felt(4)};
}

TEST(JumpLaw, HasTheCumulantsAndTheOptionPricesOfTheProcess) {
  for (int seed = 0; seed < 16; ++seed) {
    test::Dice dice(seed);
    Factor factor{0,
                  seed % 8 == 0 ? 0 : std::pow(10, dice.draw(-2, 4)),
                  std::pow(10, dice.draw(-2, 2.5)),
                  dice.draw(-1, 1),
                  seed % 5 == 0 ? 0 : dice.draw(0.1, 1),
                  true};
    SCOPED_TRACE(seed);
    const Model model = step_of(factor);
    const Mixture law = find_capability<FactorDynamics>(*model.problem().prices)->jumps(0, 1);
    Cumulants found{};
    for (const auto [p, m, v] : law) {
      add_scaled(found, p,
                 Cumulants{m, m * m + v, m * (m * m + 3 * v), m * m * (m * m + 6 * v) + 3 * v * v});
    }
    found[3] -= 3 * found[1] * found[1];
    const Cumulants exact = cumulants_of(factor);
    const double deviation = std::sqrt(exact[1]);
    for (int order = 0; order < 4; ++order) {
      EXPECT_NEAR(found[order], exact[order],
                  1e-7 * (std::abs(exact[order]) + std::pow(deviation, order + 1)));
    }
    // The options' kinks are blurred, as any volatility would do.
    const double blur =
        0.2 * std::max(deviation, std::hypot(factor.jump_mean, factor.jump_deviation));
    factor.volatility = blur / std::sqrt(cumulants_of({1, factor.mean_reversion})[1]);
    for (const double strike : {-1.3, -0.2, 0.1, 0.9, 2.4}) {
      double price = 0;
      for (const auto [p, m, v] : law) {
        price += p * mean_hinge(m - strike, std::sqrt(v + blur * blur));
      }
      EXPECT_NEAR(price, spiked_call(0, strike, factor, 0.05), 1e-6 * deviation);
    }
  }
}

// Most of these jumps have all but faded by the end of the step, and so lie close to no jump.
TEST(JumpLaw, IsAsFineAsAFaintVolatilityNeeds) {
  const Factor factor{1, 200, 8, -20, 8, true};
  const Model model = step_of(factor);
  const Mixture law = find_capability<FactorDynamics>(*model.problem().prices)->jumps(0, 1);
  const double blur = cumulants_of({factor.volatility, factor.mean_reversion})[1];
  for (const double below : {0.0, 0.03, 0.1, 0.3}) {
    const double strike = law[0].mean - below;
    double price = 0;
    for (const auto [p, m, v] : law) {
      price += p * mean_hinge(m - strike, std::sqrt(v + blur));
    }
    EXPECT_NEAR(price, spiked_call(0, strike, factor, 0.05),
                1e-5 * std::sqrt(cumulants_of(factor)[1]));
  }
}

/// Under the mixture of a step of step_of(), whose factor has no volatility.
double call_under(const Mixture& law, bool is_normal, double strike) {
  const double growth = is_normal ? 0 : log_mean_exp(law, 1);
  double price = 0;
  for (const auto [p, m, v] : law) {
    price += p * (is_normal ? mean_hinge(m - strike, std::sqrt(v) + 1e-100)
                            : black(std::exp(m + v / 2 - growth), strike, std::sqrt(v)));
  }
  return price;
}

// No volatility blurs these laws' edges, and the strikes lie at and between them.
TEST(JumpLaw, PricesOptionsOnJumpsOfOneSize) {
  for (int seed = 0; seed < 12; ++seed) {
    test::Dice dice(seed);
    const double size = dice.draw(0.1, 0.7) * (seed % 4 < 2 ? 1 : -1);
    const Factor factor{0,
                        std::pow(10, dice.draw(-0.5, 1.7)),
                        std::pow(10, dice.draw(-0.5, 1.6)),
                        size,
                        seed % 3 == 0 ? std::abs(size) * std::pow(10, dice.draw(-4, -1)) : 0,
                        seed % 2 == 0};
    const Model model = step_of(factor);
    EXPECT_THAT(model.warnings(), testing::IsEmpty());
    const Mixture law = find_capability<FactorDynamics>(*model.problem().prices)->jumps(0, 1);
    const double calm = law[0].mean - (factor.is_normal ? 0 : log_mean_exp(law, 1));
    std::vector<double> strikes;
    for (const int jumps : {1, 2, 3}) {
      for (const double age : {0.0, dice.draw(0, 0.5), dice.draw(0.5, 1), 1.0}) {
        const double level = calm + jumps * size * std::exp(-factor.mean_reversion * age / 20);
        strikes.push_back(factor.is_normal ? level : std::exp(level));
      }
    }
    const std::vector<double> exact =
        calls_under_jumps(factor.is_normal ? 0 : 1, strikes, factor, 0.05);
    for (int k = 0; k < count_of(strikes); ++k) {
      EXPECT_NEAR(call_under(law, factor.is_normal, strikes[k]), exact[k],
                  4e-6 * std::sqrt(cumulants_of(factor)[1]))
          << "seed " << seed << ", strike " << strikes[k];
    }
  }
}

TEST(Truth, TheTransformOfFadingJumpsAgreesWithOtherFormulas) {
  const Factor spikes{100, 50, 30, 15, 30, true};
  EXPECT_NEAR(calls_under_jumps(20, {60}, spikes, 0.1)[0], spiked_call(20, 60, spikes, 0.1), 1e-6);
  const Factor lasting{0.1, 1e-7, 2, -0.3, 0.05};
  EXPECT_NEAR(calls_under_jumps(100, {90}, lasting, 0.5)[0], merton(100, 90, lasting, 0.5), 1e-5);
  // So rare a jump comes alone. Its size is 100 exp(-age), and the age is uniform up to 1.
  const double oldest = std::log(100 / 60.0);
  const Factor rare{0, 1, 1e-4, 100, 0, true};
  EXPECT_NEAR(calls_under_jumps(0, {60}, rare, 1)[0] / 1e-4, 100 - 60 - 60 * oldest, 0.01);
}

TEST(JumpLaw, SimulatedStepsHaveTheFirstFourCumulants) {
  constexpr int kBatches = 16'000;
  for (const Factor& factor : {Factor{11, 126, 52, 20, 60, true}, Factor{0, 9, 3, -40, 0, true},
                               Factor{0.15, 0, 2, -0.9, 0.45}, Factor{0.5, 30, 40, 0.4, 0.2}}) {
    const Model model = step_of(factor);
    const double centre =
        find_capability<FactorDynamics>(*model.problem().prices)->mean_level(1, 0, 1);
    Simulator simulator(model.problem(), 1, Stream::training, 1);
    std::vector<double> prices(simulator.batch_size());
    std::array<double, 9> powers{};
    double mean_price = 0;
    for (int batch = 0; batch < kBatches; ++batch) {
      simulator.simulate(batch, prices);
      const std::span<const double> spots = simulator.curves(prices, 1).spots()[0];
      for (int path = 0; path < kBatch; path += 2) {
        const double level = (factor.is_normal ? spots[path] : std::log(spots[path])) - centre;
        double power = 1.0 / (kBatches * kPairs);
        mean_price += power * spots[path];
        for (double& sum : powers) {
          sum += std::exchange(power, power * level);
        }
      }
    }
    Cumulants moments = cumulants_of(factor);
    moments[3] += 3 * moments[1] * moments[1];
    for (int order = 1; order <= 4; ++order) {
      EXPECT_NEAR(powers[order], moments[order - 1],
                  4 * std::sqrt(powers[2 * order] / (kBatches * kPairs)))
          << order;
    }
    EXPECT_NEAR(mean_price, factor.is_normal ? 0 : 1,
                8 * std::sqrt(powers[2] / (kBatches * kPairs)));
  }
}

TEST(Truth, TheGridAgreesWithClosedFormsUnderJumps) {
  const auto expect = [](Known known, const Factor& factor) {
    const double exact = truth_of(known).low;
    known.truth = [&](const Problem& problem) { return on_a_grid(problem, factor); };
    const Truth truth = truth_of(known);
    EXPECT_LE(truth.low, exact);
    EXPECT_GE(truth.high, exact);
    EXPECT_LT(truth.high - truth.low, 1e-3 * exact);
  };
  expect(merton_call(4, 0.2), {0.2, 0, 0.05, 0.4, 0.2});
  expect(spiked_strip(5, 0.1), {100, 50, 30, 15, 30, true});
}

TEST(Coverage, JumpsGetHonestAndTightIntervals) {
  Score total;
  for (const Known& known :
       {merton_call(6, 0.3), put_with_crashes(6, 0.3), spiked_strip(5, 0.2), battery(10, 0.15)}) {
    for (const auto& [method, result] :
         score(known, truth_of(known),
               {.paths = 1000, .seeds = 1, .methods = {"adaptive", "nested"}})) {
      EXPECT_EQ(result.beyond_five + result.withheld, 0)
          << known.name << ", " << method << result.failure;
      total.add(result);
    }
  }
  ASSERT_EQ(total.widths.size(), 4 * 3);  // Both methods and "best" give both bounds.
  EXPECT_LT(std::ranges::max(total.widths), 0.05);
}

TEST(Coverage, JumpsOfOneSizeGetHonestAndTightIntervals) {
  for (const Known& known :
       {call_on_fixed_jumps(2, 0.3), call_on_fixed_jumps(4, 0.3), strip_on_fixed_jumps(4, 1)}) {
    const Score total =
        score(known, truth_of(known), {.paths = 1000, .seeds = 1, .methods = {"adaptive"}})
            .at("adaptive");
    EXPECT_EQ(total.beyond_three + total.withheld, 0) << known.name << total.worst << total.failure;
    EXPECT_LT(total.widths.at(0), 0.005) << known.name;
  }
}

// Runs of three or four jumps hold some of this call's value, and no single direction leads to
// them.
TEST(Coverage, RunsOfRareJumpsAreSampled) {
  const Known known = merton_call(11, 0.5);
  const Score total =
      score(known, truth_of(known), {.paths = 200, .seeds = 40, .methods = {"adaptive"}})
          .at("adaptive");
  EXPECT_EQ(total.beyond_five + total.withheld, 0) << total.worst << total.failure;
  EXPECT_LE(total.beyond_three, 1);
}

}  // namespace
}  // namespace pathwise::coverage
