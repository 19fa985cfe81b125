// What each method promises beyond valid bounds.
#include <fmt/core.h>

#include <algorithm>

#include "checks.hpp"

namespace pathwise::test {
namespace {

void expect_one_optimum(const std::string& file, const std::string& size,
                        const std::string& basis) {
  std::vector<double> objectives;
  for (const std::string backend : {"clp", "glpk"}) {
    for (const std::string precondition : {"true", "false"}) {
      const std::string shared =
          fmt::format("basis={}, lp='{}', precondition={}}}", basis, backend, precondition);
      const Model model(
          file, {size, "methods.whole={plugin='po_lp', " + shared,
                 "methods.one={plugin='po_cbcd', start='zero', block_stages=99, " + shared});
      const Fit whole = model.fit("whole");
      objectives.insert(objectives.end(),
                        {number(whole, "lp_objective"), number(whole, "objective"),
                         number(model.fit("one"), "objective")});
    }
  }
  EXPECT_GT(objectives[0], 0.1);
  for (const double objective : objectives) {
    EXPECT_NEAR(objective, objectives[0], 1e-6);
  }
}

TEST(PoLpAndOneBlockCbcd, AgreeOnAPlantWithOneFactor) {
  expect_one_optimum("plant_one_factor.toml", "simulation={stages=7, training_paths=500}",
                     "'polynomial'");
}

TEST(PoLpAndOneBlockCbcd, AgreeOnAPlantWithNearlyCollinearFunctions) {
  expect_one_optimum("ethanol_jan.toml", "simulation={stages=6, training_paths=300}",
                     "{plugin='polynomial', maturities=2}");
}

TEST(PoLpAndOneBlockCbcd, AgreeOnAStoreThatCannotAvoidItsPenalties) {
  expect_one_optimum("gas_storage.toml", "simulation={stages=4, training_paths=150}",
                     "{plugin='polynomial', maturities=1}");
}

TEST(Cbcd, TheObjectiveNeverRisesOnAnyPartition) {
  for (const int block_stages : {0, 1, 3}) {
    for (const std::string start : {"zero", "lsm"}) {
      const Model model("ethanol_jan.toml",
                        {"simulation={stages=9, training_paths=1500}", "methods.po.start=" + start,
                         "methods.po={max_sweeps=4, tolerance=0, basis.maturities=2}",
                         set("methods.po.joint_steps", block_stages == 3 ? 0 : 2),
                         set("methods.po.block_stages", block_stages)});
      const Fit fit = model.fit("po");
      const std::vector<double> objectives = series(fit, "objective_by_sweep");
      ASSERT_EQ(objectives.size(), 5);
      EXPECT_TRUE(std::ranges::is_sorted(objectives, std::greater()));
      EXPECT_LT(objectives.back(), 0.97 * objectives.front());
      EXPECT_EQ(objectives.back(), number(fit, "objective"));
    }
  }
}

TEST(Cbcd, JointStepsNearTheOptimumOfTheLpWhereBlocksAloneStall) {
  const auto fit = [](const std::string& options) {
    return Model("gas_storage.toml",
                 {"simulation={stages=5, training_paths=200}", "asset.capacity=4",
                  "methods.po={plugin='po_cbcd', start='zero', " + options + "}"})
        .fit("po");
  };
  const double optimum = number(fit("block_stages=99"), "objective");
  const Fit plain = fit("joint_steps=0, max_sweeps=2");
  EXPECT_EQ(number(plain, "gain_of_joint_steps"), 0);
  for (const std::string backend : {"clp", "glpk"}) {
    const Fit joint = fit("lp='" + backend + "'");
    const double left = number(joint, "objective") - optimum;
    EXPECT_GE(left, -1e-9);
    EXPECT_LT(left, (number(plain, "objective") - optimum) / 10);
    EXPECT_EQ(number(joint, "gain_of_smoothing"), 0);
    EXPECT_NEAR(number(joint, "gain_of_blocks") + number(joint, "gain_of_joint_steps"),
                series(joint, "objective_by_sweep").front() - number(joint, "objective"), 1e-9);
  }
}

TEST(SmoothPo, ComesCloseToTheOptimumOfTheLp) {
  const Model model("backends.toml", {"methods.smooth={plugin='po_smooth', start='zero'}"});
  const double optimum = number(model.fit("one_block"), "objective");
  const double smooth = number(model.fit("smooth"), "objective");
  EXPECT_GE(smooth, optimum - 1e-9);
  EXPECT_LE(smooth, optimum * 1.001);
}

/// The paper's plant, with all its money multiplied.
std::string plant_times(double factor) {
  return fmt::format(
      "asset={{quantity={}, production_cost={}, suspension_cost={}, mothballed_cost={}, "
      "mothballing_fee={}, reactivation_fee={}}}",
      8.33 * factor, 2.25 * factor, 0.5208 * factor, 0.02917 * factor, 0.5 * factor, 2.5 * factor);
}

TEST(SmoothPo, StepsOnPartsOfManyPathsComeAsCloseInAnyUnitOfMoney) {
  const Settings many = {"simulation.training_paths=16500", "methods.whole='unset'",
                         "methods.smooth={plugin='po_smooth', start='zero'}"};
  const Model model("backends.toml", many);
  const double optimum = number(model.fit("one_block"), "objective");
  const Fit smooth = model.fit("smooth");
  const std::vector<double> objectives = series(smooth, "objective_by_iteration");
  EXPECT_GE(number(smooth, "objective"), optimum - 1e-9);
  EXPECT_LT(objectives[1] - optimum, 0.002 * (objectives[0] - optimum));
  EXPECT_LT(number(smooth, "passes"), 60);

  Settings dollars = many;
  dollars.push_back(plant_times(1e6));
  EXPECT_NEAR(
      series(Model("backends.toml", dollars).fit("smooth"), "objective_by_iteration")[1] / 1e6,
      objectives[1], 1e-4 * optimum);
}

TEST(Validation, KeepsPoFromEndingWorseThanItsStart) {
  const Model model(
      "ethanol_jan.toml",
      {"simulation={stages=10, training_paths=2000, evaluation_paths=20000}",
       "methods.lsm.basis=spread_options", "methods.po={basis='spread_options', start='lsm'}",
       "methods.smooth={plugin='po_smooth', basis='spread_options'}",
       "methods.rash={plugin='po_smooth', basis='spread_options', validate=false}"});
  const double start = measure(model, "lsm").dual->mean;
  EXPECT_LE(measure(model, "smooth").dual->mean, start * 1.002);
  EXPECT_LE(measure(model, "po").dual->mean, start * 1.002);
  EXPECT_GT(measure(model, "rash").dual->mean, start * 1.02);
}

Evaluation adaptive(const std::string& file, Settings settings) {
  settings.insert(settings.begin(), "simulation={training_paths=8000, evaluation_paths=10000}");
  return measure(Model(file, settings), "adaptive");
}

// Rounding sends the refinement to another fit that is as good. The gap comes from rare wrong
// decisions, so comparing two such fits takes many paths.
TEST(AdaptiveLsm, ItsGapDoesNotDependOnTheUnits) {
  const Settings market = {"simulation={stages=12, evaluation_paths=200000}",
                           "prices.curves={ethanol=2.3, corn=5.9, natural_gas=4.7}"};
  const Settings dollars = {market[0], market[1], plant_times(1e6)};
  const Settings cents = {market[0], "prices.curves={ethanol=230, corn=590, natural_gas=470}",
                          "asset.quantity=0.0833"};
  const Evaluation millions = adaptive("ethanol_jan.toml", market);
  for (const auto& [settings, factor] : {std::pair{dollars, 1e6}, std::pair{cents, 1.0}}) {
    const Evaluation result = adaptive("ethanol_jan.toml", settings);
    EXPECT_NEAR(result.dual->mean / factor, millions.dual->mean, 2 * millions.dual->se);
    EXPECT_NEAR(gap(result), gap(millions), 0.25 * gap(millions));
  }
  // A power of two changes no rounding.
  const Evaluation exact =
      adaptive("ethanol_jan.toml", {market[0], market[1], plant_times(0x1p20)});
  EXPECT_NEAR(gap(exact), gap(millions), 1e-6 * gap(millions));
}

TEST(AdaptiveLsm, HoldsAtOtherHorizonsAndLags) {
  const std::string flat = "prices.curves={ethanol=2.3, corn=5.7, natural_gas=4.9}";
  for (const std::string change :
       {"simulation.stages=6", "simulation.stages=60",
        "asset={mothballing_stages=3, reactivation_stages=1}", "prices.volatility.corn={long=0}"}) {
    const Evaluation result = adaptive("ethanol_jan.toml", {flat, change});
    EXPECT_LE(gap(result), 0.0025) << change;
    EXPECT_GE(gap(result), 0) << change;
  }
}

TEST(AdaptiveLsm, ValuesAPlantThatNeverProducesAndOneThatAlwaysDoes) {
  const Evaluation idle =
      adaptive("ethanol_jan.toml", {"asset={production_cost=1e4, salvage_value=2}"});
  EXPECT_NEAR(idle.lower->mean, 2, 1e-9);
  EXPECT_NEAR(idle.dual->mean, 2, 1e-9);

  const Settings subsidised = {"asset.production_cost=-1000"};
  const double exact = number(Model("ethanol_jan.toml", subsidised).fit("static"), "objective");
  const Evaluation busy = adaptive("ethanol_jan.toml", subsidised);
  expect_covers(busy, exact, exact);
  EXPECT_NEAR(gap(busy), 0, 1e-9);
}

TEST(AdaptiveLsm, MoreEffortGivesASmallerGap) {
  EXPECT_LT(
      gap(adaptive("power_plant.toml", {"simulation.stages=12"})),
      gap(adaptive("power_plant.toml", {"simulation.stages=12", "methods.adaptive.effort=0.2"})) /
          2);
}

}  // namespace
}  // namespace pathwise::test
