// The assets, against enumeration of every plan by rules written out here.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "dice.hpp"
#include "model.hpp"

namespace pathwise::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

constexpr double kImpossible = -1e100;

/// With nothing random, each method's plan and bounds must all be worth `exact`.
void expect_value(const std::string& file, std::vector<std::string> settings, double exact) {
  settings.insert(settings.end(),
                  {"simulation.evaluation_paths=4", "simulation.training_paths=100",
                   "methods.fixed.plugin=static", "methods.again.plugin=rolling_intrinsic",
                   "methods.seer.plugin=hindsight", "methods.learned.plugin=adaptive_lsm"});
  const Model model(file, settings);
  const double allowed = 1e-9 * (1 + std::abs(exact));
  EXPECT_NEAR(std::get<double>(model.fit("fixed").diagnostics.at("objective")), exact, allowed);
  EXPECT_NEAR(model.evaluate(model.fit("seer")).dual->mean, exact, allowed);
  for (const char* method : {"fixed", "again", "learned"}) {
    EXPECT_NEAR(model.evaluate(model.fit(method)).lower->mean, exact, allowed) << method;
  }
}

TEST(Plant, AgreesWithEnumerationOfPlans) {
  for (int seed = 0; seed < 25; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const int stages = dice.roll(1, 9);
    const int to_mothball = dice.roll(1, 3);
    const int to_reactivate = dice.roll(1, 4);
    const bool starts_mothballed = dice.roll(0, 1) == 1;
    const double rate = dice.draw(-0.1, 1);
    const double salvage = dice.draw(-3, 3);
    const std::vector<double> ethanol = dice.curve(stages, 1.2, 3.6);
    const std::vector<double> cost = dice.curve(5, 0, 1);

    const auto later = [&](int lag) { return std::exp(-rate * lag / 12); };
    const std::function<double(int, bool)> best = [&](int stage, bool mothballed) {
      if (stage >= stages) {
        return kImpossible;
      }
      if (mothballed) {
        return std::max({salvage, -cost[0] + later(1) * best(stage + 1, true),
                         -cost[1] + later(to_reactivate) * best(stage + to_reactivate, false)});
      }
      const double produce = 8.33 * (ethanol[stage] - 0.36 * 5.5 - 0.035 * 4.6) - cost[2];
      return std::max({salvage, std::max(produce, -3 * cost[3]) + later(1) * best(stage + 1, false),
                       -cost[4] + later(to_mothball) * best(stage + to_mothball, true)});
    };
    expect_value(
        "plant_one_factor.toml",
        {set("simulation.stages", stages), set("prices.curves.ethanol", ethanol),
         "prices.volatility.ethanol.long=0", fmt::format("prices.interest_rate='{}%'", 100 * rate),
         set("asset.mothballing_stages", to_mothball),
         set("asset.reactivation_stages", to_reactivate), set("asset.salvage_value", salvage),
         set("asset.mothballed_cost", cost[0]), set("asset.reactivation_fee", cost[1]),
         set("asset.production_cost", cost[2]), set("asset.suspension_cost", 3 * cost[3]),
         set("asset.mothballing_fee", cost[4]),
         starts_mothballed ? "asset.initial_mode=mothballed" : "asset.initial_mode=operating"},
        best(0, starts_mothballed));
  }
}

TEST(Storage, AgreesWithEnumerationAndRefusesOnlyImpossibleContracts) {
  int refused = 0;
  constexpr int kCases = 40;
  for (int seed = 0; seed < kCases; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const int stages = dice.roll(1, 6);
    const double step = seed % 2 == 0 ? 0.1 : 2e5;
    const int start = dice.roll(0, 5);
    const int end = dice.roll(0, 4);
    const int ratchet = dice.roll(1, 4);
    const int fast = dice.roll(1, 3);
    const int withdrawal = dice.roll(0, 3);
    const std::vector<double> gas = dice.curve(stages, 2, 5);
    std::vector<double> floors(stages);
    std::ranges::generate(floors, [&] { return step * std::max(dice.roll(-6, 3), 0); });

    const std::function<double(int, int)> best = [&](int stage, int level) {
      if (stage == stages) {
        return level == end ? 0 : kImpossible;
      }
      double value = kImpossible;
      for (int move = -withdrawal; move <= (level < ratchet ? fast : 1); ++move) {
        if (level + move <= 5 && (level + move) * step >= floors[stage]) {
          const double price = move > 0 ? gas[stage] * 1.01 + 0.02 : gas[stage] * 0.995 - 0.01;
          value = std::max(value, -move * step * price * std::exp(-0.05 * stage / 12) +
                                      best(stage + 1, level + move));
        }
      }
      return value;
    };
    const std::vector<std::string> settings = {
        set("simulation.stages", stages),
        set("prices.curves.gas", gas),
        "prices.volatility.gas.short=0",
        set("asset.inventory_step", step),
        set("asset.capacity", 5 * step),
        set("asset.initial_inventory", start * step),
        set("asset.final_inventory", end * step),
        set("asset.min_inventory", floors),
        set("asset.max_withdrawal", withdrawal * step),
        "asset.max_injection=[[0, " + std::to_string(fast * step) + "], [" +
            std::to_string(ratchet * step) + ", " + std::to_string(step) + "]]"};
    if (const double exact = best(0, start); exact > kImpossible / 2) {
      expect_value("gas_storage.toml", settings, exact);
    } else {
      ++refused;
      EXPECT_THAT(refusal("gas_storage.toml", settings), HasSubstr("cannot be met at stage"));
    }
  }
  EXPECT_GT(refused, 0);
  EXPECT_LT(refused, kCases * 3 / 4);
}

TEST(Storage, AnImpossibleContractNamesTheStageAndBothTerms) {
  EXPECT_THAT(refusal("gas_storage.toml", {"asset.min_inventory=[0,0,7,0,0,0,0,0,0,0,0,0]"}),
              AllOf(HasSubstr("asset.min_inventory"), HasSubstr("stage 2"),
                    HasSubstr("\"asset.max_injection\" allows at most 6")));
  EXPECT_THAT(refusal("gas_storage.toml", {"asset.min_inventory=[0,0,0,0,0,0,0,0,0,0,9,0]"}),
              AllOf(HasSubstr("asset.final_inventory"), HasSubstr("stage 11"),
                    HasSubstr("asset.max_withdrawal"), HasSubstr("9 at stage 10")));
}

TEST(Storage, WhatIsLeftEarnsTheFinalValue) {
  expect_value("gas_storage.toml",
               {"simulation.stages=2", "prices.volatility.gas.short=0", "prices.interest_rate=0",
                "asset.final_inventory=4", "asset.final_value=5"},
               4 * (5 - 3 * 1.01 - 0.02));
}

TEST(Option, AgreesWithEnumerationOfExercises) {
  for (int seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const int stages = dice.roll(2, 9);
    const int first = dice.roll(0, stages - 1);
    const int rights = dice.roll(1, 4);
    const int refraction = dice.roll(1, 3);
    const double sign = seed % 2 == 0 ? 1 : -1;
    const std::vector<double> stock = dice.curve(stages, 30, 50);
    const std::function<double(int, int)> best = [&](int stage, int left) {
      if (stage >= stages || left == 0) {
        return 0.0;
      }
      const double pay = std::max(sign * (stock[stage] - 40), 0.0) * std::exp(-0.06 * stage / 50);
      return std::max(best(stage + 1, left), pay + best(stage + refraction, left - 1));
    };
    expect_value("bermudan_put.toml",
                 {set("simulation.stages", stages), set("prices.curves.stock", stock),
                  "prices.volatility.stock.long=0", set("asset.first_exercise_stage", first),
                  set("asset.rights", rights), set("asset.refraction_stages", refraction),
                  sign > 0 ? "asset.payoff=call" : "asset.payoff=put"},
                 best(first, rights));
  }
}

TEST(Option, APutThatMayBeExercisedAtOnceIsWorthItsPayoff) {
  expect_value("bermudan_put.toml",
               {"prices.curves.stock.spot=80", "asset.strike=100", "prices.volatility.stock.long=0",
                "asset.first_exercise_stage=0"},
               20);
}

TEST(Settings, PluginsRefuseWhatTheyCannotValue) {
  EXPECT_THAT(refusal("plant_one_factor.toml", {"asset.margin.wheat=-1"}),
              AllOf(HasSubstr("asset.margin.wheat"), HasSubstr("market lacks")));
  EXPECT_THAT(refusal("plant_one_factor.toml", {"simulation.training_paths=100"}),
              HasSubstr("274 functions"));
  EXPECT_THAT(refusal("plant_one_factor.toml", {"methods.whole.plugin=po_lp"}),
              AllOf(HasSubstr("too large"), HasSubstr("po_cbcd")));
  EXPECT_THAT(refusal("max_call.toml", {"asset.payoff=put"}), HasSubstr("exactly one"));
  EXPECT_THAT(refusal("max_call.toml", {R"(prices.correlations=[["a.long", "b.long", 0.9],
                  ["a.long", "c.long", 0.9], ["b.long", "c.long", -0.9]])"}),
              AllOf(HasSubstr("semidefinite"), HasSubstr("a.long, b.long, c.long")));
}

}  // namespace
}  // namespace pathwise::test
