// On prices from the model itself, a backtest keeps its promise, and hedges work as theory says.
#include "base/algebra/moments.hpp"
#include "history/backtests/backtest_fixture.hpp"

namespace pathwise::test {
namespace {

using BacktestPromise = BacktestTest;

// The starts lie two months apart in one history, so their errors are independent.
TEST_F(BacktestPromise, TheMeanRealisedValueIsThePromisedOne) {
  constexpr int kStarts = 40;
  TrueHistory{.first = {2015, 1, 1}, .days = 400 + 61 * kStarts, .season = 0.02}.simulated().write(
      folder_);
  std::string starts;
  for (int start = 0; start < kStarts; ++start) {
    starts += date_text(begin_of_month(12 * 2016 + 2 * start) + 10 * kDay) + ",";
  }
  const Outcome outcome = run({kTrueFactors, "backtest={ refit = 'never' }",
                               "prices.correlations=[['gas.slow', 'gas.cash', 0]]",
                               "sweep.grid.simulation.start=[" + starts + "]"},
                              {"--out", folder_ / "out"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  Moments promised;
  Moments errors;
  Moments unhedged_errors;
  for (const Row& row : rows_in(folder_ / "out/backtest_summary.csv")) {
    promised.add(std::stod(row.at("promised")));
    errors.add(std::stod(row.at("total")) - std::stod(row.at("promised")));
    unhedged_errors.add(std::stod(row.at("physical")) - std::stod(row.at("promised")));
  }
  ASSERT_EQ(errors.count(), kStarts);
  EXPECT_NEAR(errors.mean(), 0, 3 * errors.standard_error());
  EXPECT_LT(errors.standard_error(), 0.08 * promised.mean());
  EXPECT_LT(errors.variance(), unhedged_errors.variance());

  const Row means = rows_in(folder_ / "out/backtest_means.csv").at(0);
  EXPECT_NEAR(std::stod(means.at("difference")), errors.mean(), 1e-6);
  EXPECT_NEAR(std::stod(means.at("difference_se")), errors.standard_error(), 1e-6);
  expect_mentions(outcome.out, {"Backtests by start", "2022-07-11", "standard error"});
}

// Kamal and Derman (1999): a call at the money that is hedged n times has an error whose deviation
// is sqrt(pi / (4 n)) times its price. Without hedges, that is sqrt(pi - 1) times.
TEST_F(BacktestPromise, DailyHedgesCutACallsDeviationAsTheorySays) {
  constexpr int kHistories = 50;
  constexpr int kDays = 40;
  const double price = 3 * std::erf(0.3 * std::sqrt(kDays / 365.0 / 8));
  const std::string call =
      "asset={ plugin = 'option', payoff = 'call', underlyings = ['gas'], strike = 3, "
      "first_exercise_stage = 40 }";
  Moments hedged;
  for (int seed = 1; seed <= kHistories; ++seed) {
    TrueHistory history =
        TrueHistory{.first = {2021, 11, 1}, .days = 210, .cash = 0, .season = 0.002, .seed = seed}
            .simulated();
    history.rescale(0, [ratio = 3 / history.futures.at(begin_of({2022, 4, 11})).at(12 * 2022 + 4)](
                           Seconds /*day*/) { return ratio; });
    history.write(folder_);
    const Json method = backtested(
        {"simulation.stages=41", "prices.interest_rate=0", "backtest={ refit = 'never' }",
         kTrueFactors, "prices.factors.gas.cash.volatility=0.001", call})["methods"][0];
    ASSERT_NEAR(method["backtest"]["promised"], price,
                4 * method["lower"]["se"].get<double>() + 0.01 * price);
    hedged.add(method["backtest"]["total"].get<double>() - price);
  }
  const double theory = std::sqrt(std::numbers::pi / (4 * kDays)) * price;
  EXPECT_NEAR(hedged.mean(), 0, 3 * hedged.standard_error());
  EXPECT_NEAR(std::sqrt(hedged.variance()) / theory, 1, 0.35);  // A sample of 50 errs by 0.12.
}

TEST_F(BacktestPromise, AFixedPlanThatIsSoldOnceEarnsItsIntrinsicValueWhateverPricesDo) {
  TrueHistory{.days = 700, .season = 0.3}.simulated().write(folder_);
  const Json run = backtested(
      {"simulation={ start = 2022-07-01, stages = 5, step = 'month', evaluation_paths = 256 }",
       "prices={ plugin = 'two_factor', history.gas = 'gas.csv' }",
       "methods={ plan = { plugin = 'static' } }",
       "backtest={ refit = 'never', rehedge = 'never' }"});
  const Json& books = run["methods"][0]["backtest"];
  EXPECT_GT(std::abs(books["hedges"].get<double>()), 10);
  EXPECT_NEAR(books["total"], run["answer"]["intrinsic"], 1e-6);
}

}  // namespace
}  // namespace pathwise::test
