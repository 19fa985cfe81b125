// Today's cash triggers against fresh valuations, and triggers that are only noise.
#include <fmt/core.h>

#include <span>

#include "run/workbench.hpp"

namespace pathwise::test {
namespace {

using Triggers = Workbench;

std::string with_cash_price(double price) {
  return fmt::format("--set=prices.curves.gas=[{}, 3, 3.1, 3.3, 3.6, 3.4]", price);
}

// On a grid and off it, by a value function, by a policy of its own and by a fixed plan.
TEST_F(Triggers, TodaysDecisionChangesAtTheCashTriggerIfOnlyTodaysPriceMoves) {
  folder.write("experiment.toml", R"(
      simulation = {stages=6, training_paths=2000, evaluation_paths=64}
      asset = {plugin='storage', commodity='gas', capacity=6, initial_inventory=3, max_injection=1, max_withdrawal=2, injection_cost=0.1, withdrawal_cost=0.1}
      prices = {plugin='two_factor', curves={gas=3}, volatility={gas={short=0.5, mean_reversion=2}}})");
  for (const std::string method : {"adaptive_lsm", "rolling_intrinsic", "static"}) {
    for (const std::string term : {"inventory_step=1", "holding_cost=0.01"}) {
      const auto at = [&](double price) {
        return run({"--json", "--set=methods.m.plugin=" + method, "--set=asset." + term,
                    with_cash_price(price)})
            .json()["runs"][0];
      };
      const json table = at(3)["methods"][0]["cash_triggers"][0];
      EXPECT_EQ(table["actions"].front(), "inject");
      EXPECT_EQ(table["actions"].back(), "withdraw");
      for (std::size_t band = 1; band < table["actions"].size(); ++band) {
        const double trigger = table["prices"][band];
        EXPECT_EQ(at(trigger - 1e-3)["answer"]["action"], table["actions"][band - 1]) << table;
        EXPECT_EQ(at(trigger + 1e-3)["answer"]["action"], table["actions"][band]) << table;
      }
    }
  }
}

// With no later exercise worth anything, the cash trigger is the strike, however far away.
TEST_F(Triggers, AFarCashTriggerIsFoundAndSaysWhatItAssumes) {
  folder.write("experiment.toml", R"(
      simulation = {stages=2, evaluation_paths=64}
      asset = {plugin='option', payoff='call', underlyings=['x'], strike=50}
      prices = {plugin='two_factor', curves={x=3}, volatility={x={long=0.1}}}
      methods = {m={plugin='adaptive_lsm'}})");
  EXPECT_NEAR(run({"--json"}).method("m")["cash_triggers"][0]["prices"][1], 50, 1e-4);
  EXPECT_THAT(run({"--out", "out"}).out, HasSubstr("with the forward curve unchanged"));
  EXPECT_THAT(read("out/cash_triggers.csv"), HasSubstr("the forward curve is unchanged"));
}

// A start at the minimum loses in every later week too, since prices mostly jump down. The fit has
// seen few prices near the cost, and is wild there.
TEST_F(Triggers, AStretchThatOnlyTheFitsErrorsMakeIsLeftOut) {
  folder.write("experiment.toml", R"(
      simulation = {stages=12, stages_per_year=52.142857142857146, accuracy=0.002}
      asset = {plugin='generator', output='g', min_output=1, max_output=5, variable_cost=12, running_cost=0.5, start_cost=2, min_up_stages=4, min_down_stages=0}
      prices = {plugin='multi_factor', curves={g=10}, factors={g={f={volatility=0.0435, jumps_per_year=19, jump_mean=-0.15, jump_deviation=0.05}}}}
      methods = {m={plugin='adaptive_lsm'}}
      sweep.grid."simulation.seed" = [391, 392, 393, 394, 395, 396])");
  int checked = 0;
  const json runs = run({"--json"}).json()["runs"];
  for (const json& each : runs) {
    for (const json& entry : each["methods"][0]["action_map"]) {
      if (entry["state"] == "off") {
        EXPECT_LE(std::ranges::count(entry["actions"], json("stay off")), 1) << entry;
        ++checked;
      }
    }
  }
  EXPECT_GE(checked, 6 * 11);
}

// Polynomials go wrong far below the strike, and would hold there.
TEST_F(Triggers, APoorFitOfAPutKeepsItsOneTrigger) {
  const json map = runexp({experiment("bermudan_put.toml"), "--json", "--only=poor",
                           "--set=methods.poor={plugin='lsm', basis={maturities=1}}",
                           "--set=simulation={training_paths=4000, evaluation_paths=1024}"})
                       .method("poor")["action_map"];
  ASSERT_EQ(map.size(), 50U);
  for (const json& entry : map) {
    EXPECT_EQ(entry["actions"], json({"exercise", "hold"})) << entry;
  }
}

// The interest that an exercise gains in a week is tiny beside what holding gains at high prices.
TEST_F(Triggers, ASmallFitOfAPutKeepsEveryTrigger) {
  const json map =
      runexp({experiment("bermudan_put.toml"), "--json", "--only=adaptive",
              "--set=prices={interest_rate=0.02, curves.stock={spot=40, growth=0.02}}",
              "--set=prices.volatility.stock.long=0.3", "--set=simulation.accuracy=0.01"})
          .method("adaptive")["action_map"];
  ASSERT_EQ(map.size(), 50U);
  for (const json& entry : std::span(map.get_ref<const json::array_t&>()).subspan(25)) {
    EXPECT_EQ(entry["actions"], json({"exercise", "hold"})) << entry;
  }
}

// Prices are a martingale and all must be taken, so one day is as good as another.
TEST_F(Triggers, DecisionsThatAreEquallyGoodHaveNone) {
  folder.write("experiment.toml", R"(
      simulation = {stages=6, training_paths=2000, evaluation_paths=64}
      asset = {plugin='swing', commodity='x', strike=3, max_take=1, min_total=3, max_total=3}
      prices = {plugin='two_factor', curves={x=3}, volatility={x={long=0.4}}}
      methods = {m={plugin='adaptive_lsm'}, l={plugin='lsm', basis={plugin='polynomial', maturities=1}}})");
  const Outcome outcome = run({"--json"});
  for (const char* method : {"m", "l"}) {
    const json map = outcome.method(method)["action_map"];
    EXPECT_FALSE(map.empty());
    for (const json& entry : map) {
      EXPECT_EQ(entry["actions"].size(), 1U) << entry;
    }
  }
}

}  // namespace
}  // namespace pathwise::test
