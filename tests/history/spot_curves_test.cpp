// Today's curve under `spot` and `spot_history`, and the histories that are refused.
#include "history/spot_fixture.hpp"

namespace pathwise::test {
namespace {

using testing::DoubleNear;
using testing::Each;

const SpotFactor kHours{1100, 1000};
const SpotFactor kWeeks{1, 20};
// With this, nothing is fitted but the shape.
const std::string kGivenFactor =
    "prices.factors.power.own={ volatility = 1, mean_reversion = 300 }";

Settings operator+(Settings one, const Settings& other) {
  one.insert(one.end(), other.begin(), other.end());
  return one;
}

class CashPrice : public SpotTest {
 protected:
  CashPrice() {
    experiment_ = replaced(
        experiment_,
        R"(plugin = "multi_factor", dynamics = "normal", spot_history = { power = "spot.csv" })",
        R"(plugin = "two_factor", volatility.power.short = 0.5, spot.power = 2.5)");
  }
  const Settings daily_{"simulation.step=day", "simulation.stages=60"};
};

TEST_F(CashPrice, ChangesOnlyTheFirstStageOfACurveWithoutPeriods) {
  EXPECT_EQ(curve({"simulation.stages=3", "prices.curves.power=3"}), Prices({2.5, 3, 3}));
  EXPECT_EQ(curve({"simulation.stages=3", "prices.curves.power=[3, 4, 5]"}), Prices({2.5, 4, 5}));
}

TEST_F(CashPrice, LeavesAQuoteTheAverageOfItsStagesAlsoBeyondTheHorizon) {
  const Settings quotes{"prices.curves.power={ 2024-01 = 3, 2024-02 = 4 }"};
  const Prices whole = curve(daily_ + quotes);
  EXPECT_EQ(whole[0], 2.5);
  EXPECT_NEAR(mean_of(whole, 0, 31), 3, 1e-12);
  EXPECT_NEAR(mean_of(whole, 31, 29), 4, 1e-12);
  EXPECT_NEAR(curve(daily_ + quotes + Settings{"simulation.stages=2"})[1], whole[1], 1e-12);
}

TEST_F(CashPrice, LeadsInALineToTheFirstQuote) {
  const Json run = shown(daily_ + Settings{"prices.curves.power={ 2024-02 = 5.6 }"});
  for (int day = 0; day < 60; ++day) {
    EXPECT_NEAR(run["market"]["curves"]["power"][day], 2.5 + 0.1 * std::min(day, 31), 1e-12);
  }
  EXPECT_EQ(run["warnings"], Json::array());
}

TEST_F(CashPrice, IsRefusedIfItCannotBeAPriceOfThisMarket) {
  expect_refusal({"prices.curves.power=3", "prices.spot.powr=2"},
                 {"prices.spot.powr", "\"power\""});
  expect_refusal({"prices.curves.power=3", "prices.spot.power=-2"},
                 {"prices.spot.power", "positive"});
  expect_refusal(
      daily_ + Settings{"prices.curves.power={ 2024-01 = 3, 2024-02 = 4 }", "prices.spot.power=20",
                        "simulation.start=2024-01-29", "simulation.stages=5"},
      {"prices.spot.power", "out of date"});
}

TEST_F(SpotTest, WithoutQuotesTheCurveIsTheWindowsOwnShapeFromTheLastPriceOn) {
  Prices prices = hourly_prices(35, {});
  prices.back() = 55;
  write_hourly(prices);
  const Prices found =
      curve({"simulation.stages=168",
             "prices.factors.power.own={ volatility = 1, mean_reversion = 8760 }"});
  EXPECT_EQ(found[0], 55);
  for (int hour = 12; hour < 168; ++hour) {  // By then, today's price has faded.
    const Seconds time = begin_of({2024, 1, 1}) + hour * kHour;
    EXPECT_NEAR(found[hour], true_shape(time), hour == 167 ? 10 : 1e-3) << hour;
  }
}

TEST_F(SpotTest, TodaysPriceFadesAtTheSpeedOfItsFactor) {
  write_hourly(hourly_prices(35, {}));
  const Prices low = curve({kGivenFactor, "prices.spot.power=50"});
  const Prices high = curve({kGivenFactor, "prices.spot.power=60"});
  for (int hour = 0; hour < 48; ++hour) {
    EXPECT_NEAR(high[hour] - low[hour], 10 * std::exp(-300.0 * hour / 8760), 1e-9);
  }
}

TEST_F(SpotTest, EveryQuoteIsStillTheAverageOfItsShapedStages) {
  write_hourly(hourly_prices(35, {{300, 1000}}));
  const std::string quotes =
      "prices.curves.power={ 2024-01 = 70, 'Peak Jan-24' = 85, 2024-02 = 60, Q1-24 = 66 }";
  for (const char* dynamics : {"prices.dynamics=normal", "prices.dynamics=lognormal"}) {
    for (const char* shape : {"prices.curve_shape=flat", "prices.curve_shape=smooth"}) {
      const Settings settings{kGivenFactor, quotes, dynamics, shape};
      const Prices prices = curve(settings + Settings{"simulation.stages=2184"});
      Prices peak;
      for (int hour = 0; hour < 744; ++hour) {
        if (hour / 24 % 7 < 5 && hour % 24 >= 8 && hour % 24 < 20) {  // 2024 begins on a Monday.
          peak.push_back(prices[hour]);
        }
      }
      EXPECT_NEAR(mean_of(prices, 0, 744), 70, 1e-9) << dynamics << shape;
      EXPECT_NEAR(mean_of(peak, 0, 276), 85, 1e-9) << dynamics << shape;
      EXPECT_NEAR(mean_of(prices, 744, 696), 60, 1e-9) << dynamics << shape;
      EXPECT_NEAR(mean_of(prices, 0, 2184), 66, 1e-9) << dynamics << shape;
      EXPECT_GT(prices[744 + 18] - prices[744 + 3], 15) << "February has the shape of a day";
    }
  }
}

TEST_F(SpotTest, AShortHorizonHasThePricesOfALongOne) {
  write_hourly(hourly_prices(35, {{300, 1000}}));
  const Settings settings{kGivenFactor, "prices.curves.power={ 2024-01 = 70 }",
                          "prices.dynamics=lognormal"};
  Prices whole = curve(settings + Settings{"simulation.stages=744"});
  whole.resize(48);
  EXPECT_THAT(curve(settings), testing::Pointwise(DoubleNear(1e-3), whole));
}

TEST_F(SpotTest, AnHourlyCurveOfTheUsersOwnIsKept) {
  write_hourly(hourly_prices(35, {kHours}));
  EXPECT_THAT(curve({kGivenFactor, "simulation.stages=3", "prices.curves.power=[70, 70, 70]"}),
              Each(DoubleNear(70, 1e-12)));
}

TEST_F(SpotTest, LaterPricesChangeNothing) {
  for (const bool is_daily : {false, true}) {
    Prices prices = is_daily ? daily_prices(200, {kWeeks}) : hourly_prices(40, {kHours});
    const auto write = [&] { is_daily ? write_daily(prices) : write_hourly(prices); };
    const Settings settings{"simulation.start=2023-12-25T00:00:00", "simulation.stages=7",
                            "prices.factors.power.own={}"};
    const int today = static_cast<int>(prices.size()) - (is_daily ? 7 : 168);
    write();
    const Json before = numbers(settings);
    EXPECT_NEAR(before["curves"]["power"][0], prices[today], 1e-4);
    std::for_each(prices.begin() + today + 1, prices.end(), [](double& price) { price *= -100; });
    write();
    EXPECT_EQ(numbers(settings), before);
    prices[today - 1] *= 1.1;
    write();
    EXPECT_NE(numbers(settings), before);
  }
}

TEST_F(SpotTest, AMondayIsNotPricedAtTheMeanOfSundaysHours) {
  write_hourly(hourly_prices(130, {}));
  EXPECT_NEAR(curve({kGivenFactor, "simulation.step=day"})[0], 80, 1e-3);
}

TEST_F(SpotTest, TodaysHourHasThePriceOfItsFirstQuarter) {
  Prices prices(96UL * 30, 50);
  prices[prices.size() - 4] = 60;
  folder_.write("spot.csv", spot_csv(prices, 15 * kMinute));
  EXPECT_EQ(curve({kGivenFactor, "simulation.start=2023-12-31T23:00:00"})[0], 60);
}

TEST_F(SpotTest, FilledWeekendsRepeatedRowsAndTradeDatesChangeNothing) {
  const auto with_weekends = [](const auto& fill) {
    Prices prices = daily_prices(200, {kWeeks});
    for (int day = 1; day < 200; ++day) {
      prices[day] =
          weekday_of(time_of_price(prices, day, kDay)) > 4 ? fill(prices[day - 1]) : prices[day];
    }
    return prices;
  };
  const Prices clean = with_weekends([](double /*before*/) { return NAN; });
  write_daily(clean);
  const Json expected = numbers();
  write_daily(with_weekends([](double before) { return before; }));
  EXPECT_EQ(numbers(), expected);
  write_daily(with_weekends([](double /*before*/) { return 0.0; }));
  EXPECT_EQ(numbers(), expected);
  const std::string text = spot_csv(clean, kDay);
  folder_.write("spot.csv",
                replaced(text, "time,", "Trade date,") + text.substr(text.find("2023-12-28")));
  EXPECT_EQ(numbers(), expected);
}

TEST_F(SpotTest, ASpikeAtTheEndOfTheHistoryFadesAsTheEarlierOnesDid) {
  Prices prices = hourly_prices(60, {{300, 1000}});
  for (const int hour : {200, 500, 900, 1436}) {
    const double size = hour == 1436 ? 1000 : 300;
    std::ranges::transform(std::array{0.1, 0.4, 0.8, 1.0}, std::span(prices).subspan(hour),
                           prices.begin() + hour,
                           [&](double share, double price) { return price + share * size; });
  }
  write_hourly(prices);
  const Prices found = curve();
  EXPECT_NEAR(found[0], prices.back(), 1e-3);
  EXPECT_LT(found[10], 120);
}

TEST_F(SpotTest, AHistoryThatIsTooShortOrHasGapsIsRefusedWithItsDates) {
  write_hourly(hourly_prices(20, {kHours}));
  expect_refusal({}, {"prices.spot_history.power", "too short", "2023-12-12 to 2023-12-31"});
  expect_refusal({"simulation.start=2023-06-01"},
                 {"no prices from 2021-06-01 to 2023-06-01", "2023-12-12"});

  Prices prices = hourly_prices(60, {kHours});
  write_hourly(prices);
  expect_refusal({"simulation.start=2024-02-01"}, {"last price is of 2023-12-31", "\"spot\""});
  EXPECT_THAT(run({kGivenFactor, "simulation.start=2024-01-05"}).err,
              testing::HasSubstr("ends on 2023-12-31"));
  EXPECT_EQ(curve({kGivenFactor, "simulation.start=2024-02-01", "prices.spot.power=7"})[0], 7);

  std::fill_n(prices.begin() + 24L * 20, 24 * 10, NAN);
  write_hourly(prices);
  expect_refusal({}, {"gap", "2023-11-22 to 2023-12-01", "interpolate"});
  EXPECT_EQ(calibrate({kGivenFactor,
                       "prices.spot_history.power={ file = 'spot.csv', interpolate = 'hold' }"})
                ["spot"]["power"]["prices"],
            24 * 50);

  prices = hourly_prices(60, {kHours});
  for (std::size_t hour = 3; hour < prices.size(); hour += 24) {
    prices[hour] = NAN;
  }
  write_hourly(prices);
  expect_refusal({}, {"03:00", "shape of a day"});
}

TEST_F(SpotTest, ALastDayOfZerosIsNotTakenForTodaysPrice) {
  Prices prices = hourly_prices(35, {kHours});
  std::fill(prices.end() - 24, prices.end(), 0);
  write_hourly(prices);
  expect_refusal({}, {"zeros", "2023-12-31", "\"spot\""});
  EXPECT_EQ(curve({kGivenFactor, "prices.spot.power=0"})[0], 0);
}

TEST_F(SpotTest, AChangeOfUnitIsRefusedWithItsDates) {
  for (const double factor : {0.001, 0.1, 3.412, 100.0}) {
    Prices prices = daily_prices(300, {{0.5, 20}});
    std::for_each(prices.end() - 31, prices.end(), [&](double& price) { price *= factor; });
    write_daily(prices);
    expect_refusal({}, {"unit", "between 2023-11-30 and 2023-12-01"});
  }
  EXPECT_EQ(run({kGivenFactor, "prices.unusual_volatility=true"}).status, 0);
  Prices prices = daily_prices(300, {kWeeks});
  prices[298] *= 100;
  write_daily(prices);
  expect_refusal({}, {"on 2023-12-30", "another unit"});
  write_daily(daily_prices(300, {kWeeks}));
  expect_refusal({"prices.spot.power=300"}, {"prices.spot.power", "units"});
  expect_refusal({"prices.curves.power=300"}, {"today's curve", "scale"});
  EXPECT_EQ(run({kGivenFactor, "prices.curves.power=300",
                 "prices.spot_history.power={ file = 'spot.csv', scale = 100 }"})
                .status,
            0);
}

TEST_F(SpotTest, PricesThatCannotShowWhatTheStagesNeedAreRefused) {
  write_daily(daily_prices(200, {kWeeks}));
  expect_refusal({"simulation.step=hour"}, {"one price a day"});
  expect_refusal({"prices.factors.power.own.by_hour=fitted"}, {"by_hour", "shorter than a day"});
  expect_refusal({"prices.plugin=two_factor", "prices.spot_history.power=spot.csv"},
                 {"spot_history", "multi_factor"});
  folder_.write("spot.csv", "month,price\n2023-09,3\n2023-10,3\n2023-11,4\n2023-12,3\n");
  expect_refusal({}, {"a price for each day"});
}

TEST_F(SpotTest, ANegativePriceMakesTheDynamicsNormalUnlessTheUserHasSaidOtherwise) {
  Prices prices = daily_prices(200, {kWeeks});
  prices[100] = 0;  // A lone zero stands for no price.
  write_daily(prices);
  EXPECT_THAT(shown()["market"]["notes"].dump(), testing::Not(testing::HasSubstr("normal")));
  prices[100] = -0.1;
  write_daily(prices);
  EXPECT_EQ(numbers(), numbers({"prices.dynamics=normal"}));
  expect_refusal({"prices.dynamics=lognormal"}, {"-0.1 on 2023-09-23", "normal"});
  expect_refusal({kGivenFactor}, {"prices.factors.power", "in money", "dynamics"});
}

}  // namespace
}  // namespace pathwise::test
