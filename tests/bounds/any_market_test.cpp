// adaptive_lsm and nested_lsm under normal prices, jumps and many assets, against known values.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checks.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

constexpr const char* kFewPaths = "simulation={training_paths=4000, evaluation_paths=1000}";

Evaluation nested(const std::string& file, Settings settings = {}) {
  settings.insert(settings.begin(), {kFewPaths, "methods={}", "methods.nested.plugin=nested_lsm"});
  return measure(Model(file, settings), "nested");
}

void expect_tight(const Evaluation& result, double low, double high, double most) {
  expect_covers(result, low, high);
  EXPECT_LT(gap(result), most);
}

TEST(AnyMarket, APutWithCrashes) {
  expect_tight(measure(Model("merton_put.toml", {}), "adaptive"), 3.2283, 3.2289, 0.0025);
  expect_tight(nested("merton_put.toml"), 3.2283, 3.2289, 0.005);
}

// By dynamic programming on the characteristic function. Its paper's grid gives 527.91.
TEST(AnyMarket, ASwingWithSpikes) {
  expect_tight(measure(Model("spike_swing.toml", {kFewPaths}), "adaptive"), 527.852, 527.854,
               0.0025);
}

// Sampling noise is a hundred-millionth of these values, and less than the error. They are by
// dynamic programming on the characteristic function.
TEST(AnyMarket, ANearlyPerfectFitStillCoversTheValueUnderJumps) {
  for (const auto& [name, exact] :
       {std::pair("jump_mixture", 14.71587063), {"several_jumps", 6.50339681}}) {
    const Model model(fmt::format(PATHWISE_SOURCE_DIR "/tests/bounds/cases/{}.toml", name), {});
    const Evaluation result = measure(model, "adaptive");
    expect_covers(result, exact, exact);
    EXPECT_LT(result.dual->se, 1e-5 * exact) << name;
  }
}

TEST(AnyMarket, ABatteryOnNegativePricesThatAreKnown) {
  const Model model(
      PATHWISE_SOURCE_DIR "/tests/contracts/cases/negative_prices.toml",
      {"methods.adaptive.plugin=adaptive_lsm", "methods.nested.plugin=nested_lsm", kFewPaths});
  for (const char* method : {"intrinsic", "adaptive", "nested"}) {
    EXPECT_NEAR(measure(model, method).lower->mean, 651.8, 1e-9) << method;
  }
}

TEST(AnyMarket, ABatteryForAnHourlyYear) {
  const Model model("battery_year.toml",
                    {"prices.factors.power={}",
                     "prices.factors.power.hours={volatility=1100, mean_reversion=1000}",
                     "simulation={training_paths=400, evaluation_paths=200}"});
  EXPECT_NEAR(measure(model, "intrinsic").lower->mean, 108'926.59, 0.005);
  expect_tight(measure(model, "adaptive"), 115'717.28, 115'717.30, 0.0025);
}

TEST(AnyMarket, AStageWithoutASpikeDoesNotFailThePenaltyTest) {
  for (int seed = 1; seed <= 4; ++seed) {
    const Model model(
        "battery_year.toml",
        {"simulation={stages=100, training_paths=400, evaluation_paths=1000}",
         set("simulation.seed", seed),
         "prices.factors.power.spikes={mean_reversion=4000, jumps_per_year=15, jump_mean=3000}",
         "prices.factors.power.weeks={volatility=0}"});
    EXPECT_EQ(model.evaluate(model.fit("adaptive")).withheld, std::nullopt);
  }
}

TEST(AnyMarket, BothMethodsAgreeOnMixedDynamicsWithLags) {
  const std::string power =
      "prices.factors.power.all={volatility=40, mean_reversion=6, jumps_per_year=2, jump_mean=30, "
      "jump_deviation=10}";
  const Model model(
      "merton_put.toml",
      {kFewPaths, "simulation={stages=7, stages_per_year=12}",
       "asset={payoff='max_call', underlyings=['stock', 'power'], rights=2, refraction_stages=2}",
       "prices={curves.power=90, dynamics.power='normal'}",
       "prices.correlations=[['power.all', 'stock.level', 0.4]]", power});
  const Evaluation exact = measure(model, "adaptive");
  EXPECT_LT(gap(exact), 0.01);
  expect_tight(measure(model, "nested"), exact.lower->mean - 4 * exact.lower->se,
               exact.dual->mean + 4 * exact.dual->se, 0.01);
}

TEST(AnyMarket, DeltasAgreeWithAMoveOfTheCurve) {
  for (const char* market :
       {"prices.dynamics=lognormal",
        "prices={dynamics='normal', factors.stock.level={volatility=15, jump_mean=-40}}"}) {
    const auto at = [&](double spot) {
      return measure(Model("merton_put.toml",
                           {market, set("prices.curves.stock", spot), "simulation.stages=5"}),
                     "adaptive");
    };
    const Evaluation middle = at(100);
    double delta = 0;
    double noise = 0;
    for (const Estimate& stage : middle.behaviour->deltas.at(0)) {
      delta += stage.mean;
      noise += stage.se;
    }
    EXPECT_NEAR(delta, (at(100.25).lower->mean - at(99.75).lower->mean) / 0.5, 3 * noise) << market;
    EXPECT_LT(noise, 0.02);
  }
}

TEST(NestedLsm, IsTightOnTheLognormalExamples) {
  expect_tight(nested("bermudan_put.toml"), 4.4778, 4.47783, 0.005);
  expect_tight(nested("gas_storage.toml"), 6.50478, 6.50479, 0.005);
  expect_tight(nested("ethanol_jan.toml", {"simulation.training_paths=1000"}), 19.638, 19.640,
               0.01);
}

TEST(NestedLsm, TakesAContinuousInventory) {
  const Settings month{"simulation.end=2025-01-20", "asset={min_total=60, max_total=95}"};
  Settings with_paths = month;
  with_paths.emplace_back(kFewPaths);
  const Evaluation exact = measure(Model("swing_take_or_pay.toml", with_paths), "adaptive");
  expect_tight(nested("swing_take_or_pay.toml", month), exact.lower->mean - 4 * exact.lower->se,
               exact.dual->mean + 4 * exact.dual->se, 0.01);
}

TEST(NestedLsm, SeesAFactorThatMovesOnlyWinterPrices) {
  const Settings market{"simulation={start=2025-01-01, stages=12, stages_per_year=12}",
                        "asset={rights=4, strike=85}",
                        "prices.factors.power.spikes={volatility=60, mean_reversion=5, "
                        "by_month=[1,1,0,0,0,0,0,0,0,0,1,2]}"};
  EXPECT_LT(gap(nested("spike_swing.toml", market)), 0.003);
}

// The intervals are those of Becker, Cheridito and Jentzen (2019). The file's own five stocks stay
// in the market, and must not disturb the features.
TEST(NestedLsm, OverlapsThePublishedMaxCalls) {
  const auto max_call = [](int count, bool are_alike) {
    Settings settings{"methods.nested.inner_samples=256"};
    std::vector<std::string> names;
    for (int stock = 1; stock <= count; ++stock) {
      names.push_back(fmt::format("'s{}'", stock));
      settings.push_back(
          fmt::format("prices={{curves.s{0}={{spot=100, growth=-0.05}}, volatility.s{0}.long={1}}}",
                      stock, are_alike ? 0.2 : 0.1 + stock / (2.0 * count)));
    }
    settings.push_back(fmt::format("asset.underlyings=[{}]", fmt::join(names, ",")));
    return nested("max_call.toml", settings);
  };
  expect_tight(max_call(5, true), 26.138, 26.174, 0.001);
  expect_tight(max_call(10, false), 104.603, 104.864, 0.005);
  expect_tight(max_call(50, true), 69.560, 69.945, 0.001);
}

// Two inner samples are so noisy that a policy which saw them would gain much by it.
TEST(NestedLsm, StaysValidOnTwoInnerSamples) {
  const Evaluation result = nested(
      "bermudan_put.toml", {"methods.nested.inner_samples=2", "simulation.evaluation_paths=4000"});
  expect_covers(result, 4.4778, 4.47783);
  EXPECT_EQ(result.inner_samples, 2);
}

TEST(NestedLsm, GivesTheSameNumbersOnAnyThreads) {
  const auto bounds = [](const char* threads) {
    const nlohmann::json method = runexp({experiment("merton_put.toml"), "--json", "--only=nested",
                                          "--set", kFewPaths, threads})
                                      .method("nested");
    return std::pair(method["lower"].at("mean"), method["dual"].at("mean"));
  };
  EXPECT_EQ(bounds("--threads=1"), bounds("--threads=3"));
}

}  // namespace
}  // namespace pathwise::test
