// Backtests of other assets, price models and methods, and on real prices.
#include "history/backtests/backtest_fixture.hpp"

namespace pathwise::test {
namespace {

using BacktestOf = BacktestTest;

TEST_F(BacktestOf, AStoreWithRatchetsAndLossesKeepsItsLimitsThroughEveryRefit) {
  TrueHistory{.seed = 3}.simulated().write(folder_);
  const Json run = backtested(
      {kTrueFactors, "methods.plan.plugin=static", "methods.rolling.plugin=rolling_intrinsic",
       "simulation.evaluation_paths=128",
       "asset={ plugin = 'storage', commodity = 'gas', capacity = 9000, initial_inventory = 2500, "
       "final_inventory = 1000, max_injection = [[0, 900], [9000, 300]], max_withdrawal = 1300, "
       "ratchets = 'linear', "
       "standing_loss = 0.001, min_inventory = { 2022-04-11 = 0, 2022-05-01 = 5000, 2022-05-10 = 0 "
       "} }"});
  for (const Json& method : run["methods"]) {
    const Json& books = method["backtest"];
    EXPECT_EQ(books["refits"], 7);
    double before = 2500;
    for (int stage = 0; stage < 51; ++stage) {
      const double after = books["stages"]["inventory"][stage];
      EXPECT_NEAR(before - after, books["stages"]["volume"]["gas"][stage], 1e-4);
      EXPECT_LE(after - before, 900 - before / 15 + 1e-4);
      EXPECT_LE(before - after, 1300 + 1e-4);
      EXPECT_GE(after, (stage >= 20 && stage < 29 ? 5000 : 0) - 1e-4);
      before = 0.999 * after;
    }
    EXPECT_NEAR(books["stages"]["inventory"].back(), 1000, 1e-4);
    EXPECT_LT(books["physical"], run["backtest"]["foresight"]);
  }
}

// A start takes several stages, so a refit must wait. Carbon has a fixed price, and no history.
TEST_F(BacktestOf, AGeneratorBooksEachCommodityAndKeepsItsMinimumTimes) {
  const TrueHistory gas = TrueHistory().simulated();
  TrueHistory power = TrueHistory{.cash = 2, .seed = 5}.simulated();
  power.rescale(
      0, [ratio = 7 * gas.spot_on(begin_of({2022, 4, 11})) / 3 /
                  power.spot_on(begin_of({2022, 4, 11}))](Seconds /*day*/) { return ratio; });
  gas.write(folder_);
  power.write(folder_, "power");
  const std::string generator =
      "asset={ plugin = 'generator', output = 'power', min_output = 10, max_output = 10, "
      "start_cost = 3, inputs = { gas = 2, carbon = 0.5 }, min_up_stages = 4, min_down_stages = 3 "
      "}";
  const Json run =
      backtested({"prices.history.power=power.csv", "prices.spot_history.power=power_spot.csv",
                  "simulation.stages=30", "prices.curves.carbon=2", "prices.factors.carbon={}",
                  "prices.interest_rate=0", generator});
  const Json& books = run["methods"][0]["backtest"];
  const Json& volumes = books["stages"]["volume"];
  double earned = 0;
  int starts = 0;
  for (int stage = 0, stages_on = 0; stage < 30; ++stage) {
    const Seconds day = begin_of({2022, 4, 11}) + stage * kDay;
    const bool is_on = volumes["power"][stage] > 5;
    EXPECT_NEAR(volumes["gas"][stage], is_on ? -20 : 0, 1e-6);
    EXPECT_TRUE(is_on || stages_on == 0 || stages_on >= 4);
    starts += is_on && stages_on == 0 ? 1 : 0;
    stages_on = is_on ? stages_on + 1 : 0;
    earned += is_on ? 10 * power.spot_on(day) - 20 * gas.spot_on(day) - 10 : 0;
  }
  EXPECT_GT(starts, 0);
  EXPECT_NEAR(books["physical"], earned - 3 * starts, 1e-6);
  EXPECT_EQ(books["failed_refits"], 0);
  EXPECT_NE(books["hedges"], 0);
}

TEST_F(BacktestOf, MonthlyStagesUnderLoadingsArePaidEachContractsLastPrice) {
  const TrueHistory history = TrueHistory{.days = 700, .season = 0.3}.simulated();
  history.write(folder_);
  const Json run =
      backtested({"simulation={ start = 2022-06-01, stages = 6, step = 'month', training_paths = "
                  "2000, evaluation_paths = 500 }",
                  "prices={ plugin = 'factor_loadings', history.gas = 'gas.csv', factors = 2 }",
                  "methods={ lsm = { plugin = 'lsm' }, po = { plugin = 'po_smooth' }, bound = { "
                  "plugin = 'hindsight' } }",
                  "backtest.refit=never"});
  for (int stage = 1; stage < 6; ++stage) {
    const int month = 12 * 2022 + 5 + stage;
    EXPECT_EQ(run["backtest"]["spot"]["gas"][stage],
              history.futures.at(begin_of_month(month) - 3 * kDay).at(month));
  }
  for (const int method : {0, 1}) {
    const Json& books = run["methods"][method]["backtest"];
    EXPECT_NEAR(books["total"], books["promised"], 0.1 * books["promised"].get<double>());
    EXPECT_LE(books["physical"], run["backtest"]["foresight"].get<double>() + 1e-9);
  }
  EXPECT_TRUE(run["methods"][2]["backtest"].is_null());
}

TEST_F(BacktestOf, AMonthIsDecidedAsItBeginsWhateverTheDayOfTheStart) {
  TrueHistory history = TrueHistory{.days = 700, .season = 0.3}.simulated();
  const auto books = [&] {
    history.write(folder_);
    return backtested(
        {"simulation={ start = 2022-06-30, stages = 6, step = 'month', evaluation_paths = 256 }",
         "prices={ plugin = 'two_factor', history.gas = 'gas.csv' }",
         "methods={ plan = { plugin = 'rolling_intrinsic' } }"})["methods"][0]["backtest"];
  };
  const Json before = books();
  // July's contract has expired by the start, so its price is fixed and needs no hedge.
  EXPECT_EQ(before["positions"]["period"][0], "2022-08");
  EXPECT_NEAR(before["positions"]["position"][0], -1000, 1e-6);
  history.rescale(begin_of({2022, 9, 2}), [](Seconds /*day*/) { return 0.6; });
  EXPECT_EQ(books()["stages"]["hedges"]["gas"][3], before["stages"]["hedges"]["gas"][3]);
}

TEST_F(BacktestOf, QuartersHaveTheSlowVolatilityBesideAFastFactor) {
  TrueHistory{.days = 700, .cash = 2}.simulated().write(folder_);
  const Json run = backtested(
      {"simulation={ start = 2022-04-01, stages = 2, step = 'quarter', evaluation_paths = 256 }",
       "prices.factors.gas={ slow = { mean_reversion = 0 } }"});
  EXPECT_NEAR(run["market"]["calibration"]["parameters"]["factors"]["gas"]["slow"]["volatility"],
              0.3, 0.06);
  EXPECT_EQ(run["methods"][0]["backtest"]["stages"]["inventory"].back(), 0);
}

TEST_F(BacktestOf, ModelRiskIsMeasuredBesideIt) {
  TrueHistory().simulated().write(folder_);
  const Json run = backtested({kTrueFactors, "simulation.stages=10", "model_risk.resamples=1"});
  EXPECT_EQ(run["model_risk"].size(), 5);
  EXPECT_EQ(run["methods"][0]["backtest"],
            backtested({kTrueFactors, "simulation.stages=10"})["methods"][0]["backtest"]);
}

TEST_F(BacktestOf, AWeekIsDecidedOnItsFirstDayAndPaidItsMeanPrice) {
  TrueHistory history = TrueHistory().simulated();
  const auto weekly = [&] {
    history.write(folder_);
    return backtested({kTrueFactors, "simulation.step=week", "simulation.stages=10"});
  };
  const Json run = weekly();
  const Seconds week = begin_of({2022, 4, 11}) + 3 * kWeek;
  double sum = 0;
  for (int day = 0; day < 7; ++day) {
    sum += history.spot_on(week + day * kDay);
  }
  EXPECT_NEAR(run["backtest"]["spot"]["gas"][3], sum / 7, 1e-12);
  history.rescale(week + kDay, [](Seconds /*day*/) { return 1.8; });
  EXPECT_EQ(weekly()["methods"][0]["backtest"]["stages"]["inventory"][3],
            run["methods"][0]["backtest"]["stages"]["inventory"][3]);
}

TEST_F(BacktestOf, TheHenryHubLeaseHasTheKnownValueOfForesight) {
  if (!futures_data()) {
    GTEST_SKIP() << kNoFuturesData;
  }
  const Outcome outcome =
      runexp({experiment("henry_hub_backtest.toml"), "--data-path", *futures_data() / "..",
              "--only=intrinsic", "--set=backtest={ refit = 'never', rehedge = 'never' }", "--json",
              "--set=sweep.grid.simulation.start=[2019-04-01, 2022-04-01]"});
  EXPECT_NEAR(outcome.json()["runs"][0]["backtest"]["foresight"], 396'557.7, 0.05);
  EXPECT_NEAR(outcome.json()["runs"][1]["backtest"]["foresight"], 2'790'661.4, 0.05);
}

}  // namespace
}  // namespace pathwise::test
