// A backtest that is short enough to run under the sanitizers. The others are in backtests/.
#include "history/backtests/backtest_fixture.hpp"

namespace pathwise::test {
namespace {

using ShortBacktest = BacktestTest;

TEST_F(ShortBacktest, ItsTradesDoNotDependOnTheHedges) {
  TrueHistory{.first = {2021, 12, 1}, .days = 160}.simulated().write(folder_);
  const Outcome outcome = run(
      {kTrueFactors, "simulation.start=2022-04-24", "simulation.stages=10",
       "asset.final_inventory=4000", "simulation.evaluation_paths=64",
       "methods.rolling.plugin=rolling_intrinsic", "sweep.grid.backtest.rehedge=['day', 'none']"},
      {"--json", "--out", folder_ / "out"});
  const Json runs = Json::parse(outcome.out)["runs"];
  for (const int method : {0, 1}) {
    const Json& hedged = runs[0]["methods"][method]["backtest"];
    EXPECT_EQ(hedged["refits"], 1);
    EXPECT_NE(hedged["hedges"], 0);
    EXPECT_EQ(hedged["physical"], runs[1]["methods"][method]["backtest"]["total"]);
  }
}

}  // namespace
}  // namespace pathwise::test
