// Grids, prohibitive costs and tiny volumes, none of which may spoil a value.
#include <nlohmann/json.hpp>

#include "cases.hpp"
#include "numerics/dice.hpp"
#include "pathwise/toolkit/programs.hpp"
#include "state/inventory/inventory_nodes.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

Plan plan_of(const std::string& name, const Settings& settings) {
  const Model model(contract(name), settings);
  return best_plan(Graph(model.problem()));
}

// Three steps are bought at 1 and sold at 2.
TEST(Grid, AStepThatIsAFractionCutOffKeepsTheWholeCapacity) {
  for (const double step : {0.1666667, 0.1666666, 0.16667, 1.0 / 6}) {
    const Settings terms = {"simulation.stages=6", "prices.curves.gas=[1, 1, 1, 2, 2, 2]",
                            "asset={capacity=0.5, max_withdrawal=0.166667}",
                            set("asset.inventory_step", step), set("asset.max_injection", step)};
    EXPECT_NEAR(plan_of("store", terms).value, 0.5, 3.1 * std::abs(step - 1.0 / 6) + 1e-12) << step;
  }
}

TEST(Grid, AVolumeOffItIsRefusedUnlessItCannotMatter) {
  const auto refused = [](const std::string& terms) {
    return refusal(
        contract("store"),
        {"asset={inventory_step=1, max_injection=2, max_withdrawal=3}", "asset={" + terms + "}"});
  };
  for (const std::string terms :
       {"capacity=10.5", "capacity=10000.4", "max_injection=2.7", "initial_inventory=0.4",
        "final_inventory=1.5", "min_inventory=0.5", "max_inventory=8.5",
        "max_withdrawal=[[0, 2], [4.5, 3]]",
        "max_injection=[[0, 2], [10, 1]], ratchets='linear'"}) {
    EXPECT_THAT(refused(terms), AllOf(HasSubstr("asset." + terms.substr(0, terms.find('='))),
                                      HasSubstr("asset.inventory_step")));
  }
  for (const char* terms : {"max_injection=10.5", "max_inventory=12.5", "inventory_step=0.1",
                            "capacity=10.5, max_inventory=10"}) {
    EXPECT_EQ(refused(terms), "accepted") << terms;
  }
}

TEST(ProhibitivePenalty, GivesTheValueOfTheHardLimit) {
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const int stages = dice.roll(8, 60);
    const double huge = std::pow(10.0, dice.roll(8, 30));
    const double rate = 0.1 * dice.roll(1, 30);
    Settings terms = {set("simulation.stages", stages), "prices.interest_rate=0.05",
                      set("prices.curves.gas", dice.curve(stages, 1, 4))};
    const bool is_store = seed % 2 == 0;
    terms = terms + (is_store ? Settings{set("asset.max_injection", rate)}
                              : Settings{set("asset.max_take", rate),
                                         set("asset.min_total", rate * dice.roll(1, stages))});
    const std::string name = is_store ? "store" : "swing";
    const double hard =
        plan_of(name, terms + (is_store ? Settings{"asset.final_inventory=0"} : Settings{})).value;
    terms.push_back(is_store ? set("asset.final_value", -huge)
                             : set("asset.shortfall_penalty", huge));
    const Plan soft = plan_of(name, terms);
    EXPECT_NEAR(soft.value, hard, 1e-9);
    EXPECT_NEAR(soft.bound, hard, 1e-8);
    const Model model(contract(name), terms);
    EXPECT_NEAR(model.evaluate(model.fit("fixed")).lower->mean, hard, 1e-9);
  }
}

TEST(ProhibitivePenalty, OnTradesIsRefusedWithTheRateThatForbidsThem) {
  EXPECT_THAT(refusal(contract("store"), {"asset.injection_cost={0=0, 3=1e12, 5=0}"}),
              AllOf(HasSubstr("asset.injection_cost"), HasSubstr("asset.max_injection")));
  EXPECT_THAT(refusal(contract("swing"), {"asset.strike=1e12"}), HasSubstr("asset.max_take"));
}

TEST(TinyLoss, LeavesTheNodesFew) {
  for (const char* rate : {"1000", "[[0, 1000], [30000, 500]]"}) {
    const Model model(contract("store"),
                      {"simulation.stages=90", "asset={capacity=90000, standing_loss=1e-7}",
                       std::string("asset.max_injection=") + rate, "asset.max_withdrawal=2000"});
    const InventoryNodes inventory(model.problem(),
                                   *find_capability<Inventory>(*model.problem().asset), 0);
    for (int stage = 0; stage < 90; ++stage) {
      EXPECT_LE(std::ssize(inventory.nodes()[stage].inventories), 4 * inventory.wanted());
    }
  }
}

TEST(SettingUp, StopsWhenTheUserAsks) {
  Registry registry({PATHWISE_PLUGIN_DIR});
  const StopCheck stop{[] { return true; }};
  for (const char* name : {"store", "switching"}) {
    const RunSettings settings = Experiment({.file = contract(name)}).run(0, registry);
    EXPECT_THROW(wire(settings, registry, {.check_stop = stop}), Interrupted) << name;
  }
  const Model model(contract("store"), {});
  EXPECT_THROW(best_plan(Graph(model.problem()), stop), Interrupted);
}

// On the step the store is slow, and a hair below it fast.
TEST(TinyTrade, IsReportedAsHolding) {
  const Arguments store = {contract("store"),
                           "--only=fixed",
                           "--set=simulation.stages=3",
                           "--set=prices.curves.gas=[2, 1, 3]",
                           "--set=asset={capacity=1e6, initial_inventory=5e5, max_withdrawal=1e6}",
                           "--set=asset.max_injection=[0, [[0, 4e5], [5e5, 1e4]], 0]"};
  const Outcome outcome = runexp(store + Arguments{"--json"});
  const nlohmann::json answer = outcome.json()["runs"][0]["answer"];
  EXPECT_NEAR(answer["value"], -4e5 + 3 * 9e5, 0.01);
  EXPECT_EQ(answer["action"], "hold");
  EXPECT_EQ(answer["volume"], 0);
  EXPECT_THAT(runexp(store).out, testing::Not(HasSubstr("0.001")));
}

}  // namespace
}  // namespace pathwise::test
