// Storage as it is written, against linear programs and enumeration.
#include <functional>
#include <map>
#include <nlohmann/json.hpp>
#include <tuple>

#include "cases.hpp"
#include "random_store.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

/// Gives the number of contracts that were rightly refused.
int compare_with_programs(int cases, int most_stages, bool ratchets, double precision) {
  int refused = 0;
  for (int seed = 0; seed < cases; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const RandomStore store(dice, dice.roll(1, most_stages), ratchets, seed % 3 == 0);
    if (const std::optional<double> exact = store.optimum(seed % 2 == 0 ? "clp" : "glpk")) {
      expect_optimum(
          Model(contract("store"), store.settings()), *exact, precision * store.capacity,
          seed % 4 == 0 ? Settings{"again", "seer", "learned", "plain", "smooth"} : Settings{});
    } else {
      ++refused;
      EXPECT_THAT(refusal(contract("store"), store.settings()),
                  HasSubstr("cannot be met at stage"));
    }
  }
  return refused;
}

TEST(ContinuousStore, IsWorthItsLinearProgramOrIsRefused) {
  EXPECT_THAT(compare_with_programs(60, 20, false, 1e-8), AllOf(testing::Gt(0), testing::Lt(30)));
}

// The programs stay a millionth of the inventory below a step.
TEST(ContinuousStore, WithRatchetsIsWorthTheBestOfItsLinearPrograms) {
  EXPECT_THAT(compare_with_programs(60, 5, true, 1e-5), AllOf(testing::Gt(0), testing::Lt(30)));
}

TEST(ContinuousStore, KnownContractsHaveTheirValues) {
  for (const auto& [name, value, digit] :
       {std::tuple{"carrying", 2.5142, 1e-4}, std::tuple{"changing_terms", 5.670, 1e-3},
        std::tuple{"off_grid", 10'827.21, 0.01}, std::tuple{"one_cycle_a_day", 542.52, 0.01}}) {
    const nlohmann::json best = runexp({contract(name), "--json"}).json()["runs"][0]["best"];
    EXPECT_NEAR(best["lower"], value, digit / 2) << name;
    EXPECT_NEAR(best["dual"], value, digit / 2) << name;
  }
}

// From 5 the store is too slow to be at 7 next, but from just below 5 it is not.
TEST(ContinuousStore, StopsJustShortOfAStepWhereThatPays) {
  const Settings terms = {"simulation.stages=2",         "asset.max_injection=[[0, 3], [5, 1]]",
                          "asset.initial_inventory=2.5", "prices.curves.gas=[1, 2]",
                          "asset.final_inventory=7",     "asset.final_value=0"};
  expect_optimum(Model(contract("store"), terms), -2.5 * 1 - 2 * 2, 1e-7, {"learned", "seer"});
  EXPECT_THAT(refusal(contract("store"), terms + Settings{"asset.final_inventory=8"}),
              AllOf(HasSubstr("asset.final_inventory"), HasSubstr("asset.max_injection")));
}

// People write a step as a linear ratchet between two close inventories.
TEST(ContinuousStore, ASteepRatchetLeavesTheDualBoundTight) {
  for (const std::string end : {"5.4", "5.35101", "5.3510000001", "5.351000000001"}) {
    const Model model(
        contract("store"),
        {"simulation={stages=11, evaluation_paths=4}", "prices.volatility.gas.short=1e-7",
         "prices.curves.gas=[10, 14, 10.5, 13, 13.053, 10.849, 13, 9.88, 14, 12.815, 14]",
         "asset={capacity=12.3, ratchets='linear', max_injection=[[0, 3], [2.195, 3.885]]}",
         "asset.max_withdrawal=[[0, 5], [5.351, 5], [" + end + ", 0.5], [7.5, 1]]"});
    const double intrinsic = model.evaluate(model.fit("fixed")).lower->mean;
    EXPECT_NEAR(model.evaluate(model.fit("seer")).dual->mean, intrinsic, 5e-4 * intrinsic) << end;
  }
}

TEST(ContinuousStore, AWideGapOnSparseNodesComesWithTheRemedy) {
  const auto run = [](const std::string& nodes) {
    return runexp({contract("store"), "--only=plain", "--set=simulation.stages=40",
                   "--set=asset={max_injection=0.317, max_withdrawal=0.43}",
                   "--set=prices.volatility.gas.short=0.5",
                   "--set=simulation.inventory_nodes=" + nodes})
        .err;
  };
  EXPECT_THAT(run("3"), HasSubstr("raise simulation.inventory_nodes"));
  EXPECT_THAT(run("30"), Not(HasSubstr("nodes")));
}

// Three withdrawals empty 3.42, and a node at 3.34 lies just below that.
TEST(ContinuousStore, AFitIsExactWhereEveryBendIsANode) {
  const Model model(contract("store"),
                    {"simulation.stages=5", "prices.curves.gas=[10.75, 8, 9.875, 11, 8.701]",
                     "asset={capacity=11.34, max_injection=4, max_withdrawal=1.14}"});
  EXPECT_NEAR(model.evaluate(model.fit("learned")).lower->mean, 1.14 * (9.875 + 11 + 8.701 - 3 * 8),
              1e-9);
}

TEST(ContinuousStore, HugeTermsMeanThatThereIsNoLimit) {
  const Settings terms = {"simulation.stages=3", "prices.curves.gas=[1, 3, 2]",
                          "asset.final_inventory=0"};
  const auto expect = [&](const Settings& more, double value) {
    expect_optimum(Model(contract("store"), terms + more), value, 1e-9, {"learned", "seer"});
  };
  expect({"asset.max_injection=1e30", "asset.max_withdrawal=1e30"}, 20);
  expect({"asset.capacity=1e30"}, 4.6);
  expect({"asset.capacity=1e30", "asset.max_injection=1e30"}, 3.1 * 3);
}

TEST(ContinuousStore, AMethodThatNeedsListedActionsSaysSoBeforeComputing) {
  for (const std::string method : {"po_cbcd", "po_lp"}) {
    const Outcome outcome =
        runexp({contract("store"), "--check", "--set", "methods.listed.plugin=" + method});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, AllOf(HasSubstr("methods.listed.plugin"), HasSubstr("continuous"),
                                   HasSubstr("asset.inventory_step"), HasSubstr("po_smooth")));
  }
}

TEST(ContinuousStore, TermsThatCannotWorkTogetherAreNamed) {
  const auto expect = [](const Settings& settings, const char* first, const char* second) {
    EXPECT_THAT(refusal(contract("store"), settings), AllOf(HasSubstr(first), HasSubstr(second)));
  };
  expect({"asset.max_daily_withdrawal=1"}, "asset.max_daily_withdrawal", "asset.inventory_step");
  expect({"asset.inventory_step=0.1", "asset.standing_loss=0.01"}, "asset.standing_loss", "grid");
  expect({"asset.inventory_step=0.1", "asset.max_daily_withdrawal=1"}, "daily", "simulation.start");
  expect({"asset.inventory_step=0.1", "simulation.inventory_nodes=9"}, "nodes", "has no effect");
  expect({"asset.final_value=forward"}, "asset.final_value", "spot");
  expect({"simulation.start=2025-01-01", "asset.standing_loss=0.3", "asset.final_inventory=9"},
         "cannot be met on 2025-12-01", "asset.standing_loss");
}

TEST(StoreOnAGrid, WithADailyLimitAgreesWithEnumeration) {
  constexpr double kImpossible = -1e100;
  int refused = 0;
  for (int seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const int stages = dice.roll(2, 12);
    const int hour = dice.roll(17, 23);
    const int initial = dice.roll(0, 4);
    const int rate = dice.roll(1, 3);
    const int change = dice.roll(1, stages);
    std::vector<double> limits(stages, dice.roll(0, 5));
    std::fill(limits.begin() + change, limits.end(), dice.roll(0, 5));
    const std::vector<double> prices = dice.curve(stages, 1, 5);

    std::map<std::tuple<int, int, int>, double> known;
    const std::function<double(int, int, int)> best = [&](int stage, int level, int today) {
      if (stage == stages) {
        return level == 0 ? 0 : kImpossible;
      }
      today = hour + stage == 24 ? 0 : today;
      const auto [entry, is_new] = known.try_emplace({stage, level, today}, kImpossible);
      for (int next = std::max(level - rate, 0); is_new && next <= std::min(level + 2, 4); ++next) {
        const int removed = std::max(level - next, 0);
        if (removed == 0 || today + removed <= limits[stage]) {
          entry->second = std::max(entry->second, (level - next) * prices[stage] - 0.05 * next +
                                                      best(stage + 1, next, today + removed));
        }
      }
      return entry->second;
    };
    const Settings settings = {
        "simulation={step='hour', start='2025-01-06T" + std::to_string(hour) + ":00:00+01:00'}",
        "asset={capacity=4, inventory_step=1, max_injection=2, final_inventory=0}",
        "asset.holding_cost=0.05",
        set("simulation.stages", stages),
        set("prices.curves.gas", prices),
        set("asset.initial_inventory", initial),
        set("asset.max_withdrawal", rate),
        set("asset.max_daily_withdrawal", limits)};
    if (const double exact = best(0, initial, 0); exact > kImpossible / 2) {
      expect_optimum(Model(contract("store"), settings), exact, 1e-9, {"learned"});
    } else {
      ++refused;
      EXPECT_THAT(refusal(contract("store"), settings),
                  AllOf(HasSubstr("cannot be met on 2025-01-0"), HasSubstr("_withdrawal")));
    }
  }
  EXPECT_GT(refused, 0);
}

}  // namespace
}  // namespace pathwise::test
