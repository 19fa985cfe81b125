// Calibrations to simulated histories, against the parameters that generated them.
#include <fmt/core.h>

#include <cmath>
#include <map>
#include <numeric>
#include <random>

#include "history/calibration_fixture.hpp"
#include "history/simulated.hpp"
#include "markets/calibration/valid_correlations.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise::test {
namespace {

using testing::HasSubstr;
using testing::Not;
using TrueParameters = std::map<std::string, double>;  // By place within the calibration.

const Settings kDaily{"simulation.step=day"};

TrueMarket two_commodities() {
  return {.factors = {{0, 0.2, 0}, {0, 0.6, 2}, {1, 0.3, 0}, {1, 0.25, 1}},
          .directions = {{1, 0, 0, 0}, {0.28, 0.96, 0, 0}, {0.6, 0, 0.8, 0}, {0, 0.6, 0, 0.8}},
          .first = {2022, 1, 3},
          .contracts = 12};
}

class Calibrations : public CalibrationTest {
 protected:
  Settings write(const TrueMarket& market, Settings settings = {}) {
    const std::vector<Settlements> histories = simulate_history(market);
    folder_.write("gas.csv", by_contract_csv(histories[0]));
    if (histories.size() > 1) {
      folder_.write("oil.csv", by_contract_csv(histories[1]));
      settings.emplace_back("prices.history.oil=oil.csv");
    }
    return settings;
  }

  // No estimate is biased beyond its standard error, and none scatters much more than the variance
  // of so many returns must.
  void expect_recovery(TrueMarket market, const Settings& settings, const TrueParameters& truths) {
    constexpr int kSeeds = 10;
    std::map<std::string, std::vector<double>> errors;
    double returns = 0;
    for (market.seed = 1; market.seed <= kSeeds; ++market.seed) {
      const Json found = calibrate(write(market, settings));
      returns = found["window"]["returns"];
      for (const auto& [place, truth] : truths) {
        errors[place].push_back(found.at(Json::json_pointer(place)).get<double>() - truth);
      }
    }
    for (const auto& [place, each] : errors) {
      const double mean = std::accumulate(each.begin(), each.end(), 0.0) / kSeeds;
      const double squares = std::inner_product(each.begin(), each.end(), each.begin(), 0.0);
      const double deviation = std::sqrt((squares - kSeeds * mean * mean) / (kSeeds - 1));
      const bool is_correlation = place.find("correlations") != std::string::npos;
      EXPECT_LT(std::abs(mean), 4 * deviation / std::sqrt(kSeeds)) << place;
      EXPECT_LT(deviation, 4 * (is_correlation ? 1 : truths.at(place)) / std::sqrt(returns))
          << place;
    }
  }
};

TEST_F(Calibrations, TwoFactorRecoversItsParameters) {
  expect_recovery(two_commodities(), kDaily,
                  {{"/parameters/volatility/gas/long", 0.2},
                   {"/parameters/volatility/gas/short", 0.6},
                   {"/parameters/volatility/gas/mean_reversion", 2},
                   {"/parameters/volatility/oil/long", 0.3},
                   {"/parameters/volatility/oil/short", 0.25},
                   {"/parameters/volatility/oil/mean_reversion", 1},
                   {"/parameters/correlations/0/2", 0.28},
                   {"/parameters/correlations/1/2", 0.6},
                   {"/parameters/correlations/2/2", 0},
                   {"/parameters/correlations/4/2", 0.96 * 0.6}});
}

TEST_F(Calibrations, MultiFactorRecoversASeasonalFactor) {
  expect_recovery({.factors = {{0, 0.2, 0}, {0, 0.6, 3}, {0, 0.15, 0, 2}}, .first = {2021, 1, 1}},
                  {"simulation.step=day", "prices.plugin=multi_factor",
                   "prices.factors.gas={level.mean_reversion=0, spot={}, "
                   "winter={mean_reversion=0, peak_month=2}}"},
                  {{"/parameters/factors/gas/level/volatility", 0.2},
                   {"/parameters/factors/gas/spot/volatility", 0.6},
                   {"/parameters/factors/gas/spot/mean_reversion", 3},
                   {"/parameters/factors/gas/winter/volatility", 0.15}});
}

TEST_F(Calibrations, MultiFactorRecoversVolatilityByMonth) {
  const double high = std::sqrt(1.75);
  const std::vector<double> months{high, high, high, .5, .5, .5, .5, .5, .5, high, high, high};
  expect_recovery({.factors = {{0, 0.4, 1, 0, months}}, .first = {2021, 1, 1}, .contracts = 12},
                  {"simulation.step=day", "prices.plugin=multi_factor",
                   "prices.factors.gas.spot.by_month=fitted"},
                  {{"/parameters/factors/gas/spot/volatility", 0.4},
                   {"/parameters/factors/gas/spot/by_month/0", high},
                   {"/parameters/factors/gas/spot/by_month/6", 0.5}});
}

TEST_F(Calibrations, ContractsInFewMonthsAreCalibratedByTheirTimeToDelivery) {
  const TrueMarket grain{.factors = {{0, 0.2, 0}, {0, 0.5, 1.5}},
                         .first = {2021, 1, 1},
                         .contracts = 8,
                         .months = {3, 5, 7, 9, 12}};
  const Settings settings{"simulation.step=day", "prices.curves.gas=3"};
  expect_recovery(grain, settings,
                  {{"/parameters/volatility/gas/short", 0.5},
                   {"/parameters/volatility/gas/mean_reversion", 1.5}});
  const Json volatility =
      calibrate({"prices.curves.gas=3", "prices.plugin=factor_loadings"})["volatility"]["gas"];
  for (int nearby = 0; nearby < 7; ++nearby) {
    EXPECT_NEAR(
        volatility["fitted"][nearby].get<double>() / volatility["observed"][nearby].get<double>(),
        1, 0.04);
  }
}

// A call on the last stage alone is worth Black's price, at the variance that the true model gives
// that month's or quarter's contract until its delivery begins.
TEST_F(Calibrations, EachModelPricesAnOptionAsTheTrueOneDoes) {
  write({.factors = {{0, 0.2, 0}, {0, 0.6, 2}},
         .first = {2016, 1, 1},
         .last = {2024, 1, 1},
         .contracts = 9});
  for (const auto& [step, months] : {std::pair("month", 1), {"quarter", 3}}) {
    const double fading = 0.6 * (1 - std::exp(-months / 6.0)) / (months / 6.0);
    const double deviation = std::sqrt(0.04 * 0.5 + fading * fading * (1 - std::exp(-2)) / 4);
    const double exact = 3 * std::erf(deviation / std::sqrt(8));
    for (const char* model : {"two_factor", "multi_factor", "factor_loadings"}) {
      const Outcome outcome = run(
          {std::string("prices.plugin=") + model, "prices.curves.gas=3", "prices.history_years=8",
           fmt::format("simulation={{start=2024-01-01, end=2024-07-01, step='{}'}}", step),
           fmt::format("asset.first_exercise_stage={}", 6 / months),
           "methods.plan.plugin=adaptive_lsm"},
          {"--json"});
      const double returns_in_half_the_year = 8 * 261 / 2.0;
      EXPECT_NEAR(outcome.json()["runs"][0]["best"]["lower"], exact,
                  3 * exact / std::sqrt(2 * returns_in_half_the_year))
          << model << ' ' << step;
    }
  }
}

TEST_F(Calibrations, PrincipalComponentsFollowTheCalendarWhereTheDataAllow) {
  Settlements prices = simulate_history({.factors = {{0, 0.3, 1}}, .contracts = 6})[0];
  std::map<int, std::pair<double, double>> last;  // By contract: its price, before and after.
  for (Settlement& each : prices) {
    auto& [before, after] = last.try_emplace(each.month, each.price, 3).first->second;
    after *= std::pow(each.price / before, date_of(each.date).month == 2 ? 3 : 1);
    before = std::exchange(each.price, after);
  }
  folder_.write("gas.csv", long_csv(prices));
  const auto loadings = [&](const char* years) {
    const std::string out = folder_ / years;
    run({"prices.plugin=factor_loadings", std::string("prices.history_years=") + years},
        {"--show", "--out", out});
    return read_file(out + "/loadings.csv");
  };
  const std::string by_month = loadings("5");
  const auto front = [&](int month) {
    const std::string row = fmt::format("\"gas\",{},1,1,", month);
    return std::stod(by_month.substr(by_month.find(row) + row.size()));
  };
  EXPECT_NEAR(front(2) / (front(1) + front(3)) * 2, 3, 0.75);
  EXPECT_THAT(loadings("3"), Not(HasSubstr("month")));
}

TEST_F(Calibrations, GivenParametersStayAndTheOthersAreCalibrated) {
  const Json found = calibrate(write(
      two_commodities(),
      {"prices.volatility={gas={mean_reversion=3, long=0}, coal.long=0.1}", "prices.curves.coal=50",
       "prices.correlations=[['gas.short', 'oil.long', -0.9], "
       "['coal.long', 'oil.short', 0.95]]"}))["parameters"];
  EXPECT_EQ(found["volatility"]["gas"]["long"], 0);
  EXPECT_EQ(found["volatility"]["gas"]["mean_reversion"], 3);
  EXPECT_GT(found["volatility"]["gas"]["short"], 0.6);
  EXPECT_EQ(found["volatility"]["coal"],
            Json({{"long", 0.1}, {"short", 0}, {"mean_reversion", 0}}));
  EXPECT_THAT(found["correlations"], testing::Contains(Json({"gas.short", "oil.long", -0.9})));
  // The same values, all typed in, pass the check of the matrix.
  const std::string out = folder_ / "typed";
  run({"prices.history.oil=oil.csv", "prices.correlations=[['gas.short', 'oil.long', -0.99]]"},
      {"--show", "--out", out});
  EXPECT_EQ(runexp({out + "/experiment.toml", "--check"}).status, 0);
  expect_refusal({"prices.history.oil=oil.csv",
                  "prices.correlations=[['gas.short', 'oil.long', 0.9], "
                  "['gas.short', 'gas.long', 0.9], ['gas.long', 'oil.long', -0.9]]"},
                 {"positive semidefinite", "whatever the pairs left out are"});
}

TEST_F(Calibrations, CorrelationsThatTheDataCannotSettleAreStillValid) {
  const Settings both =
      write(two_commodities(), {"prices.correlations=[['gas.long', 'oil.long', -1]]"});
  EXPECT_THAT(calibrate(both)["parameters"]["correlations"],
              testing::Contains(Json({"gas.long", "oil.long", -1})));
  const Json fast = calibrate(
      {"simulation.step=day", "prices.plugin=multi_factor",
       "prices.factors.gas={a.mean_reversion=0, b={}, days={volatility=0.8, mean_reversion=90}}"});
  EXPECT_THAT(fast["parameters"]["correlations"].dump(), Not(HasSubstr("days")));
}

TEST_F(Calibrations, WarnsOfAMarginThatTheModelMissesAndOfAShortWindow) {
  TrueMarket market = two_commodities();
  market.factors = {{0, 0.4, 0}, {1, 0.4, 0}};
  market.directions = {{1, 0}, {0.96, 0.28}};
  Settings spread = write(market, {"prices.plugin=factor_loadings", "prices.curves={gas=3, oil=3}",
                                   "asset={plugin='plant', quantity=1, margin={gas=1, oil=-1}, "
                                   "production_cost=0, suspension_cost=0, mothballed_cost=0, "
                                   "mothballing_fee=0, reactivation_fee=0}",
                                   "prices.factors=2"});
  EXPECT_EQ(run(spread).err, "");
  EXPECT_NEAR(calibrate(spread)["margin"]["front"], 1, 1e-3);
  spread.emplace_back("prices.factors=1");
  EXPECT_GT(calibrate(spread)["explained"][0], 0.97);
  expect_mentions(run(spread).err,
                  {"the model keeps ", "% of the variance that the asset's margin"});
  expect_mentions(run({"prices.volatility.gas={long=0.8, short=0}"}).err, {"too high"});
  expect_mentions(run({"prices.history_years=0.25"}).err, {"too short", "off by about 9%"});
}

TEST_F(Calibrations, ParametersThatTheContractsLeaveOpenAreNotExtrapolated) {
  write(two_commodities());
  expect_refusal({"prices.history_months=2"}, {"cannot settle", "history_months"});
  const Outcome near = run({"prices.history_months=2", "simulation.stages=3"});
  EXPECT_EQ(near.status, 0);
  expect_mentions(near.err, {"cannot settle"});
  const Outcome settled =
      run({"prices.history_months=2", "prices.volatility.gas.mean_reversion=2"});
  EXPECT_EQ(settled.status, 0);
  expect_mentions(settled.err, {"up to 2 months ahead"});
}

TEST_F(Calibrations, MonthlyFuturesAloneCannotCalibrateStagesShorterThanADay) {
  write(two_commodities());
  const std::string hourly = "simulation.step=hour";
  for (const auto& [model, key] : {std::pair("two_factor", "prices.volatility.gas"),
                                   {"multi_factor", "prices.factors.gas"},
                                   {"factor_loadings", "prices.loadings"}}) {
    const std::string plugin = std::string("prices.plugin=") + model;
    expect_refusal({hourly, plugin},
                   {"shorter than a day", key, "prices.curves", "simulation.step"});
    expect_refusal({hourly, plugin, "prices.curves.gas=[3, 2, 4, 3]"}, {"shorter than a day"});
    EXPECT_EQ(run({"simulation.step=day", plugin}).status, 0) << model;
  }
  const std::string fast = "prices.volatility.gas={short=4, mean_reversion=700}";
  EXPECT_EQ(run({hourly, fast}).status, 0);
  expect_refusal({hourly, fast, "prices.history.oil=oil.csv"}, {"prices.history.oil"});
  EXPECT_EQ(run({hourly, "prices.volatility.gas={long=0.2, short=0.6, mean_reversion=2}"}).status,
            0);
  EXPECT_EQ(run({hourly, "prices.plugin=multi_factor",
                 "prices.factors.gas={slow={}, hours={volatility=4, mean_reversion=700}}"})
                .status,
            0);
}

TEST_F(Calibrations, AFactorIsNeitherGuessedNorLeftOutUnasked) {
  write(two_commodities());
  expect_refusal({"prices.volatility.gas.mean_reversion=90"}, {"\"short\"", "cannot be fitted"});
  expect_refusal({"prices.plugin=multi_factor", "prices.factors.gas={}"}, {"would be fixed"});
  EXPECT_EQ(run({"prices.plugin=multi_factor",
                 "prices.factors.gas.fixed={volatility=0, mean_reversion=0}"})
                .status,
            0);
}

TEST_F(Calibrations, AnExportGivesTheSameNumbersWithoutTheHistory) {
  int count = 0;
  for (const char* simulation :
       {"step='month'", "step='quarter', stages=3", "step='week', start=2023-12-29T06:00:00+01:00",
        "step='day', stages=30, time_zone='Europe/Berlin'"}) {
    for (const std::string model : {"two_factor", "multi_factor", "factor_loadings"}) {
      const Settings settings =
          write(two_commodities(),
                {fmt::format("simulation={{{}}}", simulation), "prices.plugin=" + model,
                 "prices.curve_shape=smooth", "prices.interest_rate=0.03",
                 "prices.history.'a \"b\", c'={file='oil.csv', scale=1000}",
                 "methods.plan={plugin='lsm', basis={plugin='polynomial', maturities=1}}"});
      const std::string out = folder_ / std::to_string(++count);
      ASSERT_EQ(run(settings, {"--show", "--out", out}).status, 0);
      const auto calibrated = run(settings, {"--json"}).json()["runs"][0];
      const auto typed = runexp({out + "/experiment.toml", "--json"}).json()["runs"][0];
      EXPECT_TRUE(typed["market"]["calibration"].is_null());
      EXPECT_EQ(typed["market"]["curves"], calibrated["market"]["curves"]) << simulation;
      EXPECT_FALSE(calibrated["methods"][0]["lower_plain"].is_null()) << simulation << model;
      EXPECT_EQ(typed["methods"][0]["lower_plain"], calibrated["methods"][0]["lower_plain"]);
      EXPECT_EQ(typed["best"], calibrated["best"]) << simulation << model;
    }
  }
  const std::string kept = read_file(folder_ / "1/experiment.toml");
  const Outcome other = run({}, {"--show", "--out", folder_ / "1"});
  EXPECT_EQ(other.status, 2);
  expect_mentions(other.err, {"curves.csv is there already"});
  EXPECT_EQ(read_file(folder_ / "1/experiment.toml"), kept);
}

TEST_F(Calibrations, ASweepOverTheStartCalibratesEachDaySeparately) {
  write(two_commodities());
  const Outcome sweep = run({"sweep.grid.'simulation.start'=[2023-03-01, 2023-09-01]"}, {});
  expect_mentions(sweep.out, {"2023-03-01", "2023-09-01", "not the error of the fit"});
  const Outcome swept = run({"sweep.grid.'simulation.start'=[2023-03-01, 2023-09-01]"});
  EXPECT_EQ(Json::parse(swept.out)["runs"][1]["market"],
            shown({"simulation.start=2023-09-01"})["market"]);
}

TEST_F(Calibrations, ASweepMaySwapModelsThatMeanDifferentThingsByOneKey) {
  write(two_commodities());
  const Json swapped = shown({"prices={plugin='factor_loadings', factors=2, history.gas='gas.csv'}",
                              "sweep.grid.'prices.plugin'=['multi_factor']"});
  EXPECT_EQ(swapped["market"]["calibration"]["parameters"]["factors"]["gas"].size(), 3U);
}

TEST_F(Calibrations, SettingsThatCannotWorkAreRefused) {
  write(two_commodities());
  expect_refusal({"prices.history={}"}, {"prices.volatility", "history"});
  expect_refusal({"prices={plugin='two_factor', curves.gas=3, volatility.gas={}, history_years=2}"},
                 {"history_years", "no effect"});
  expect_refusal({"prices.plugin=factor_loadings", "prices.factors=13"}, {"only 12 maturities"});
  expect_refusal({"prices.plugin=factor_loadings", "prices.commodities=['gas', 'oil']"},
                 {"\"oil\"", "neither"});
  expect_mentions(runexp({experiment("gas_storage.toml"),
                          "--set=prices.history.gas=" + (folder_ / "gas.csv").string()})
                      .err,
                  {"needs \"simulation.start\""});
}

TEST(ExampleHistory, IsWhatTheSimulatorGives) {
  EXPECT_EQ(read_file(experiment("data/simulated_gas_history.csv")), example_history());
  EXPECT_EQ(read_file(experiment("data/simulated_gas_spot.csv")), example_spot_history());
}

// The problem is convex, so no valid matrix on the way to any other can do better.
TEST(ValidCorrelations, NoOtherValidMatrixIsCloser) {
  constexpr int kSize = 4;
  std::mt19937 engine(5);
  std::uniform_real_distribution<double> uniform(-1, 1);
  const auto random_valid = [&] {
    Matrix rows(kSize, 3);
    for (int row = 0; row < kSize; ++row) {
      std::ranges::generate(rows[row], [&] { return uniform(engine); });
      scale_by(rows[row], 1 / std::sqrt(dot(rows[row], rows[row])));
    }
    return product(rows, transposed(rows));
  };
  for (int trial = 0; trial < 10; ++trial) {
    std::vector<CorrelationBlock> blocks;
    for (int entry = 0; entry < kSize * kSize; ++entry) {
      if (const auto [i, j] = std::div(entry, kSize); j < i) {
        CorrelationBlock& block = blocks.emplace_back(CorrelationBlock{{{i, j}}, Matrix(1, 1)});
        block.gram[0][0] = std::pow(0.1, 1 + uniform(engine));
        block.moments = {1.2 * uniform(engine) * block.gram[0][0]};
      }
    }
    const auto squares = [&](const Matrix& matrix) {
      double sum = 0;
      for (const auto& [entries, gram, moments] : blocks) {
        const double x = matrix[entries[0].first][entries[0].second];
        sum += x * (gram[0][0] * x - 2 * moments[0]);
      }
      return sum;
    };
    Matrix found = random_valid();
    for (int k = 0; k < kSize; ++k) {
      found[k][k] = 1;
    }
    calibrate_correlations(blocks, found);
    EXPECT_GT(symmetric_eigensystem(found).values.back(), -1e-10);
    for (int rival = 0; rival < 200; ++rival) {
      Matrix other = random_valid();
      scale_by(other.all(), 0.02);
      add_scaled(other.all(), 0.98, found.all());
      EXPECT_GT(squares(other), squares(found) - 1e-6);
    }
  }
}

// The logs of lognormal prices move as normal prices do, and here half of them are negative.
TEST_F(Calibrations, NormalDynamicsRecoverFromPriceChangesWhatLognormalOnesDoFromReturns) {
  const TrueMarket market{.factors = {{0, 0.2, 0}, {0, 0.6, 2}}, .contracts = 12};
  Settings settings = write(market, {"simulation.step=day",
                                     "prices={plugin='multi_factor', history.gas='gas.csv', "
                                     "factors.gas={long={mean_reversion=0}, "
                                     "short={mean_reversion=2}}}"});
  const Json in_logs = calibrate(settings)["parameters"]["factors"]["gas"];
  Settlements prices = simulate_history(market)[0];
  const double middle = prices[prices.size() / 2].price;
  for (Settlement& settlement : prices) {
    settlement.price = 50 * std::log(settlement.price / middle);
  }
  folder_.write("gas.csv", by_contract_csv(prices));
  settings.emplace_back("prices.dynamics.gas=normal");
  const Json found = calibrate(settings);
  EXPECT_EQ(found["dynamics"]["gas"], "normal");
  const auto volatility = [](const Json& factors, const char* name) {
    return factors[name]["volatility"].get<double>();
  };
  for (const char* name : {"long", "short"}) {
    EXPECT_NEAR(volatility(found["parameters"]["factors"]["gas"], name) / volatility(in_logs, name),
                50, 0.05);
  }
  EXPECT_THAT(run(settings, {"--show"}).out, HasSubstr("volatility in money"));
  Settings in_tens = settings;
  in_tens.emplace_back("prices.history.gas={ file = 'gas.csv', scale = 0.1 }");
  EXPECT_NEAR(volatility(calibrate(in_tens)["parameters"]["factors"]["gas"], "long") /
                  volatility(in_logs, "long"),
              5, 0.005);

  // A zero among small prices is a real price. One among large prices is a vendor's filler.
  const auto has_gaps = [&](const Settlements& changed) {
    folder_.write("gas.csv", by_contract_csv(changed));
    return shown(settings)["market"]["notes"].dump().find("blank or missing") != std::string::npos;
  };
  Settlements rounded = prices;
  for (Settlement& settlement : rounded) {
    settlement.price =
        std::abs(settlement.price) < 0.05 && settlement.nearby > 1 && settlement.nearby < 12
            ? 0
            : settlement.price;
  }
  ASSERT_GT(std::ranges::count(rounded, 0.0, &Settlement::price), 5);
  EXPECT_FALSE(has_gaps(rounded));
  std::ranges::max_element(rounded, {}, [](const Settlement& each) {
    return each.nearby == 5 ? std::abs(each.price) : 0;
  })->price = 0;
  EXPECT_TRUE(has_gaps(rounded));
  folder_.write("gas.csv", by_contract_csv(prices));

  // Jumps that are given take their part of the variance.
  settings.emplace_back("prices.factors.gas.news={jumps_per_year=4, jump_mean=3}");
  EXPECT_NEAR(
      std::hypot(volatility(calibrate(settings)["parameters"]["factors"]["gas"], "long"), 6),
      50 * volatility(in_logs, "long"), 0.05);
}

}  // namespace
}  // namespace pathwise::test
