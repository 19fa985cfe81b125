// Contracts of full size in random markets, against values that are known from elsewhere.
#include "checks.hpp"
#include "contracts/cases.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

const Settings kContractPaths = {"simulation={training_paths=2000, evaluation_paths=1000}"};

void expect_tight(const Model& model, double low, double high) {
  const Evaluation result = measure(model, "adaptive");
  expect_covers(result, low, high);
  EXPECT_LT(gap(result), 0.0025);
}

TEST(Contracts, ADailyStoreWithLinearRatchets) {
  const Settings one_factor = {
      "prices.factors.gas={spot={volatility=1, mean_reversion=10}, "
      "level={volatility=0}, winter={volatility=0}}"};
  expect_tight(Model("storage_ratchets.toml", kContractPaths + one_factor), 90'944, 90'952);
  const Model model("storage_ratchets.toml", kContractPaths);
  expect_tight(model, 0.98 * 78'175, 1.02 * 78'175);
  const Estimate intrinsic = *measure(model, "intrinsic").lower;
  EXPECT_NEAR(intrinsic.mean, 41'092, 2);
  EXPECT_EQ(intrinsic.se, 0);
}

TEST(Contracts, ALargeStoreWithStepRatchets) {
  const Settings adaptive = kContractPaths + Settings{"methods.adaptive.plugin=adaptive_lsm"};
  const Model certain(contract("step_ratchets"), adaptive);
  EXPECT_NEAR(measure(certain, "intrinsic").lower->mean, 607'472, 61);
  const Settings random = {"prices.volatility.gas={short=0.6, mean_reversion=3}"};
  EXPECT_LT(gap(measure(Model(contract("step_ratchets"), adaptive + random), "adaptive")), 0.0025);
}

// A trade crosses only part of a cell, so any error of the dual bound has long to grow.
TEST(Contracts, ASlowStoreOnThousandsOfStages) {
  const Model model(
      contract("store"),
      {"simulation={stages=2500, stages_per_year=2500, training_paths=200}",
       "asset={capacity=1000, final_inventory=0, max_injection=1.17, max_withdrawal=1.93}",
       "prices.volatility.gas={short=0.8, mean_reversion=6}"});
  EXPECT_LT(gap(measure(model, "learned")), 0.01);
}

TEST(Contracts, TakeOrPay) {
  expect_tight(Model("swing_take_or_pay.toml", kContractPaths), 2'697.7, 2'697.9);
  expect_tight(Model("swing_take_or_pay.toml", kContractPaths + Settings{"asset.strike=10"}),
               19'911.2, 19'911.4);
}

TEST(Contracts, AGenerator) {
  const Model model("generator.toml", kContractPaths + Settings{"methods.seer.plugin=hindsight"});
  expect_tight(model, 14'232, measure(model, "seer").dual->mean);
}

// With whole volumes the best plans stay whole, so the value is that of gas_storage.toml.
TEST(Contracts, EveryMethodHoldsTheValueOfAContinuousStoreOnAnyNodes) {
  const Settings seasonal = {
      "simulation={training_paths=4000, evaluation_paths=4000}",
      "asset={max_injection=2, max_withdrawal=3, final_inventory=0, injection_cost=0.02, "
      "injection_loss=0.01, withdrawal_cost=0.01, withdrawal_loss=0.005}",
      "prices={interest_rate=0.05, volatility={gas={short=0.6, mean_reversion=1.5}}}",
      "prices.curves.gas=[3, 3, 3.05, 3.1, 3.15, 3.2, 3.3, 3.55, 3.8, 3.9, 3.85, 3.6]"};
  for (const int nodes : {2, 4, 100}) {
    SCOPED_TRACE(nodes);
    const Model model(contract("store"),
                      seasonal + Settings{set("simulation.inventory_nodes", nodes)});
    for (const char* method : {"learned", "plain", "smooth"}) {
      const Evaluation result = measure(model, method);
      expect_covers(result, 6.5045, 6.5055);
      EXPECT_LT(gap(result), nodes == 100 ? 0.1 : 0.5) << method;
    }
    const Estimate rolling = *measure(model, "again").lower;
    EXPECT_LT(rolling.mean - 4 * rolling.se, 6.5055);
    EXPECT_GT(measure(model, "seer").dual->mean, 6.5055);
  }
}

TEST(Contracts, AFineGridGivesTheSameNumbersOnNodesAsWithListedActions) {
  const Settings fine = {
      "asset={inventory_step=0.01, max_injection=[[0, 2.3], [4, 1.07]], "
      "final_inventory=1, holding_cost=0.01}",
      "prices.volatility.gas.short=0.5", "simulation.training_paths=500"};
  const Model model(contract("store"), fine);
  ASSERT_EQ(model.problem().modes, 0);
  const Problem listed = model.listed_problem();
  ASSERT_EQ(listed.modes, 1001);
  const Fit foresight = model.fit("seer");
  EXPECT_NEAR(model.evaluate(foresight).dual->mean,
              Evaluator(*simulated_paths(listed, 1), foresight, 1, model.context())
                  .measure(1, 64)
                  .dual->mean,
              1e-10);
  EXPECT_LT(gap(measure(model, "learned")), 0.01);
  EXPECT_EQ(refusal(contract("store"), fine + Settings{"methods.listed.plugin=po_cbcd"}),
            "accepted");
}

// The square of so many levels does not fit into an int.
TEST(Contracts, AdaptiveLsmTakesSixtyThousandLevels) {
  const Model model(contract("store"),
                    {"simulation={stages=3, evaluation_paths=4}", "prices.curves.gas=[1, 3, 2]",
                     "asset={capacity=6, max_injection=6, max_withdrawal=6, inventory_step=1e-4}"});
  EXPECT_NEAR(measure(model, "learned").lower->mean, 12, 1e-6);
}

// The plan is linear in the prices, so its exact value must be what its cash flows average.
TEST(Contracts, TheExactValueOfAFixedPlanIsWhatItEarns) {
  for (const char* file : {"gas_storage.toml", "generator.toml", "storage_ratchets.toml"}) {
    const Model model(file, {"methods.fixed.plugin=static"});
    const Evaluation result = measure(model, "fixed");
    EXPECT_EQ(result.lower->se, 0) << file;
    EXPECT_NEAR(result.lower->mean, result.lower_plain->mean, 4 * result.lower_plain->se) << file;
  }
  const Model nonlinear("max_call.toml", {"methods.fixed.plugin=static", "asset.strike=50"});
  EXPECT_GT(measure(nonlinear, "fixed").lower->se, 0);
}

}  // namespace
}  // namespace pathwise::test
