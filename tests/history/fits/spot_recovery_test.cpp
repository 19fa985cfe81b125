// Calibrations to simulated spot histories, against the parameters that generated them.
#include <ranges>

#include "history/simulated.hpp"
#include "history/spot_fixture.hpp"

namespace pathwise::test {
namespace {

using testing::HasSubstr;

const SpotFactor kHours{1100, 1000};

void expect_factor(const Json& found, const SpotFactor& truth, double share, double speed_share) {
  EXPECT_NEAR(found["volatility"].get<double>() / truth.volatility, 1, share) << found;
  EXPECT_NEAR(found["mean_reversion"].get<double>() / truth.mean_reversion, 1, speed_share)
      << found;
}

TEST_F(SpotTest, OneFactorIsFoundAndNothingElse) {
  write_hourly(hourly_prices(365, {kHours}));
  const Json found = factors();
  ASSERT_EQ(found.size(), 1) << found;
  EXPECT_EQ(found["hours"].size(), 2) << "no weights and no jumps";
  expect_factor(found["hours"], kHours, 0.04, 0.15);
}

TEST_F(SpotTest, VolatilityByHourIsFound) {
  const auto weight = [](std::size_t hour) {
    return 1 + 0.6 * std::cos(2 * std::numbers::pi * (hour + 6.0) / 24);
  };
  Prices prices = hourly_prices(365, {});
  const Prices moves = kHours.path(24 * 365, kHour, 1);
  for (std::size_t hour = 0; hour < prices.size(); ++hour) {
    prices[hour] += weight(hour) * moves[hour];
  }
  write_hourly(prices);
  const Json found = factors()["hours"];
  for (std::size_t hour = 0; hour < 24; ++hour) {
    EXPECT_NEAR(found["by_hour"][hour].get<double>() * found["volatility"].get<double>() /
                    kHours.volatility / weight(hour),
                1, 0.12)
        << hour;
  }
}

TEST_F(SpotTest, JumpsAreToldFromTheOrdinaryMoves) {
  const SpotFactor spikes{0, 4000, 60, 500, 150};
  write_hourly(hourly_prices(730, {kHours, spikes}));
  const Json found = factors();
  expect_factor(found["hours"], kHours, 0.04, 0.15);
  EXPECT_NEAR(found["spikes"]["jumps_per_year"], 60, 18);
  EXPECT_NEAR(found["spikes"]["jump_mean"], 500, 75);
  EXPECT_NEAR(found["spikes"]["jump_deviation"], 150, 75);
  EXPECT_NEAR(found["spikes"]["mean_reversion"], 4000, 600);
}

TEST_F(SpotTest, TradingDaysGiveAFastAndASlowLognormalFactor) {
  const SpotFactor days{1.5, 90};
  const SpotFactor months{0.6, 3};
  Prices prices = daily_prices(30 * 365, {days, months});
  for (int day = 0; day < std::ssize(prices); ++day) {
    prices[day] = weekday_of(time_of_price(prices, day, kDay)) > 4 ? NAN : prices[day];
  }
  write_daily(prices);
  const Json found = factors({"prices.spot_history_years=30"});
  ASSERT_EQ(found.size(), 2) << found;
  expect_factor(found["days"], days, 0.06, 0.3);
  expect_factor(found["months"], months, 0.3, 0.7);
}

TEST_F(SpotTest, TheCorrelationOfTwoCommoditiesIsFound) {
  const Prices own = kHours.path(24 * 180, kHour, 5);
  const Prices other = kHours.path(24 * 180, kHour, 6);
  Prices power = hourly_prices(180, {});
  Prices neighbour = power;
  for (std::size_t hour = 0; hour < power.size(); ++hour) {
    power[hour] += own[hour];
    neighbour[hour] += 0.5 * (0.6 * own[hour] + 0.8 * other[hour]);
  }
  write_hourly(power);
  folder_.write("neighbour.csv", spot_csv(neighbour, kHour));
  const Json found = calibrate({"prices.spot_history.neighbour=neighbour.csv"})["parameters"];
  expect_factor(found["factors"]["neighbour"]["hours"], {550, 1000}, 0.05, 0.25);
  ASSERT_EQ(found["correlations"].size(), 1);
  EXPECT_NEAR(found["correlations"][0][2], 0.6, 0.07);
}

TEST_F(SpotTest, AnUnrelatedDailyFuelIsHardlyCorrelatedWithTheHoursOfPower) {
  write_hourly(hourly_prices(365, {{1500, 3000}, {400, 150}}));
  folder_.write("gas.csv", spot_csv(daily_prices(365, {{1.5, 90}}, 7), kDay));
  const Json pairs = calibrate({"prices.spot_history.gas=gas.csv"})["parameters"]["correlations"];
  ASSERT_GE(pairs.size(), 2);
  for (const Json& pair : pairs) {
    EXPECT_NEAR(pair[2], 0, 0.4) << pair;
  }
}

// The spot price is the front contract's times a fast factor, so the futures' factors explain the
// rest.
TEST_F(SpotTest, BesideFuturesOnlyWhatTheyLeaveOutIsFitted) {
  const SpotFactor cash{0.8, 90};
  const Settlements futures = simulate_history({.factors = {{0, 0.5, 0}}, .contracts = 6})[0];
  Prices prices(1820, NAN);
  const Prices basis = cash.path(1820, kDay, 1);
  for (const Settlement& settled : futures) {
    if (const Seconds day = (settled.date - time_of_price(prices, 0, kDay)) / kDay;
        day >= 0 && settled.nearby == 1) {
      prices[day] = settled.price * std::exp(basis[day]);
    }
  }
  write_daily(prices);
  folder_.write("futures.csv", by_contract_csv(futures));
  const Settings settings{"prices.history.power=futures.csv", "prices.spot_history_years=5",
                          "simulation.stages=91", "prices.factors.power.level.mean_reversion=0"};
  const Json market = shown(settings)["market"];
  const Json& found = market["calibration"]["parameters"]["factors"]["power"];
  ASSERT_EQ(found.size(), 2) << found;
  EXPECT_NEAR(found["level"]["volatility"], 0.5, 0.03);
  expect_factor(found["days"], cash, 0.15, 0.35);
  const Prices curve = market["curves"]["power"];
  EXPECT_NEAR(curve[0], prices[1817], 1e-4);  // Friday's.
  const auto february = std::ranges::find(futures | std::views::reverse,
                                          month_of(begin_of({2024, 2, 1})), &Settlement::month);
  EXPECT_NEAR(mean_of(curve, 31, 29), february->price, 1e-4);
}

TEST_F(SpotTest, TheCheckValuesTheUsersOwnAssetOnTheRealPrices) {
  const Prices prices = hourly_prices(56, {kHours});
  write_hourly(prices);
  double weekly = 0;
  for (std::size_t week = 0; week < 8; ++week) {
    std::array<double, 3> best{0, -1e9, -1e9};  // By inventory.
    for (const double price : std::span(prices).subspan(168 * week, 168)) {
      best = {std::max(best[0], best[1] + price),
              std::max({best[1], best[0] - 1.12 * price, best[2] + price}),
              std::max(best[2], best[1] - 1.12 * price)};
    }
    weekly += best[0] / 8;
  }
  const Json check = calibrate({"simulation.stages=168"})["foresight"];
  EXPECT_NEAR(check["real"], weekly, 0.01);
  EXPECT_NEAR(check["ratio"], 1, 0.05);
  EXPECT_EQ(check["passed"], true);

  const Outcome still =
      run({"simulation.stages=168",
           "prices.factors.power.own={ volatility = 100, mean_reversion = 1000 }"},
          {});
  EXPECT_THAT(still.err, HasSubstr("too low"));
  expect_mentions(still.out, {"Check of the model", "no chance"});
}

TEST_F(SpotTest, AnExportedModelGivesTheSameValueWithoutItsHistory) {
  write_hourly(hourly_prices(60, {kHours, {0, 4000, 100, 500, 150}}));
  for (const char* step : {"simulation.step=hour", "simulation.step=15min"}) {
    const Settings settings{step,
                            "simulation.time_zone=UTC+1",
                            "methods.a.plugin=adaptive_lsm",
                            "simulation.accuracy=0.02",
                            "prices.curves={ power = { 2024-01 = 70 }, gas = 3 }",
                            "prices.factors.gas={}",
                            "prices.spot.gas=4"};
    const std::string out = folder_ / step;
    ASSERT_EQ(run(settings, {"--show", "--out", out}).status, 0);
    const nlohmann::json own = run(settings, {"--json"}).json()["runs"][0];
    const nlohmann::json exported = runexp({out + "/experiment.toml", "--json"}).json()["runs"][0];
    EXPECT_EQ(exported["market"]["curves"], own["market"]["curves"]);
    EXPECT_EQ(exported["answer"], own["answer"]);
    EXPECT_TRUE(exported["market"]["calibration"].is_null());
  }
}

TEST_F(SpotTest, AnExportKeepsTheCurveAndItsDiscountFactorsOnLongerStages) {
  write_daily(daily_prices(400, {{1, 20}}));
  folder_.write("quotes.csv",
                "delivery,price,discount\nQ1-24,3,1\nQ2-24,2.8,0.99\nQ3-24,3.1,0.98\n");
  for (const char* step :
       {"simulation.step=day", "simulation.step=week", "simulation.step=month"}) {
    const Settings settings{step, "simulation.start=2024-01-03", "simulation.stages=5",
                            "simulation.time_zone=Europe/London", "prices.curves=quotes.csv"};
    const std::string out = folder_ / step;
    const nlohmann::json own =
        run(settings, {"--show", "--json", "--out", out}).json()["runs"][0]["market"];
    const nlohmann::json exported =
        runexp({out + "/experiment.toml", "--show", "--json"}).json()["runs"][0]["market"];
    EXPECT_EQ(exported["curves"], own["curves"]) << step;
    EXPECT_LT(own["discount"][4], 1);
    EXPECT_NEAR(exported["discount"][4], own["discount"][4], 1e-12) << step;
  }
}

// The value is linear in each quote, for a fixed plan and a fixed basis.
TEST_F(SpotTest, AHedgeInAShapedContractIsTheChangeOfTheValueWithItsQuote) {
  write_hourly(hourly_prices(35, {{300, 1000}}));
  const auto plan = [&](const char* quotes) {
    return run({"prices.dynamics=lognormal", "simulation.start=2024-01-31T00:00:00",
                "prices.spot.power=70",
                "prices.factors.power.own={ volatility = 0, mean_reversion = 1000 }", quotes},
               {"--json"})
        .method("plan");
  };
  const nlohmann::json base = plan("prices.curves.power={ 2024-01 = 70, 2024-02 = 60 }");
  const nlohmann::json bumped = plan("prices.curves.power={ 2024-01 = 70, 2024-02 = 60.001 }");
  EXPECT_NEAR(base["contract_hedges"][1]["volume"],
              (bumped["lower"]["mean"].get<double>() - base["lower"]["mean"].get<double>()) / 0.001,
              1e-6);
}

}  // namespace
}  // namespace pathwise::test
