// Calibrations to exchanges' real prices, against figures that were computed independently.
#include <fmt/core.h>

#include <cmath>

#include "history/calibration_fixture.hpp"

namespace pathwise::test {
namespace {

class RealHistories : public CalibrationTest {
 protected:
  void SetUp() override {
    if (!futures_data()) {
      GTEST_SKIP() << kNoFuturesData;
    }
    data_ = futures_data().value_or("");
  }

  Json example(const std::string& name, const Settings& settings, bool is_shown = true) {
    Arguments arguments{experiment(name), "--json", "--data-path", data_};
    for (const std::string& setting : settings) {
      arguments.push_back("--set=" + setting);
    }
    if (is_shown) {
      arguments.emplace_back("--show");
    }
    return runexp(arguments).json()["runs"][0];
  }

  /// The example on its futures alone, under two factors.
  Json gas(Settings settings = {}) {
    settings.insert(settings.begin(),
                    "prices={ plugin = 'two_factor', interest_rate = 0.05, history.gas = "
                    "'nymex/NG_long.csv' }");
    return example("henry_hub_storage.toml", settings)["market"];
  }

  std::string data_;
};

void expect_percents(const Json& series, const std::vector<int>& numbers,
                     const std::vector<double>& percents, double tolerance = 0.02) {
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    EXPECT_NEAR(100 * series.at(numbers[k] - 1).get<double>(), percents[k],
                tolerance * percents[k]);
  }
}

void expect_explained(const Json& calibration, const std::vector<double>& percents) {
  expect_percents(calibration["explained"], {1, 2, 3}, percents, 0.003);
}

TEST_F(RealHistories, HenryHub) {
  const Json market = gas();
  const Json& volatility = market["calibration"]["volatility"]["gas"];
  expect_percents(volatility["observed"], {1, 3, 6, 12, 24}, {67.0, 53.3, 41.9, 26.6, 14.5});
  expect_explained(market["calibration"], {89.2, 95.4, 97.3});
  for (int nearby = 0; nearby < 24; ++nearby) {
    const double observed = volatility["observed"].at(nearby);
    EXPECT_NEAR(volatility["fitted"].at(nearby), observed, 0.1 * observed);
  }
  expect_percents(market["curves"]["gas"], {8, 38, 69}, {161.5, 178.9, 201.6}, 1e-12);

  const Json whole = gas({"simulation={start=2025-02-24, stages=3}", "prices.history_years=19",
                          "asset.max_injection=10000"})["calibration"];
  expect_percents(whole["volatility"]["gas"]["observed"], {1, 3, 6, 12, 24},
                  {53.8, 43.2, 33.5, 22.9, 14.5});
  expect_explained(whole, {90.3, 96.5, 97.9});
}

TEST_F(RealHistories, TheLongAndTheWideGasFileAgree) {
  const Json wide =
      gas({"prices.history.gas={file='nymex/NG_wide_nearby.csv', expiries={"
           "file='nymex/expiry.csv', where={'tick.prefix'='NG'}}}"});
  const Json expected = gas();
  EXPECT_EQ(wide["calibration"], expected["calibration"]);
  EXPECT_EQ(wide["curves"], expected["curves"]);
}

TEST_F(RealHistories, Refinery) {
  const Json six = example("refinery.toml", {});
  const Json& calibration = six["market"]["calibration"];
  expect_percents(calibration["volatility"]["crude"]["observed"], {1, 6, 12}, {40.4, 35.3, 31.0});
  expect_percents(calibration["volatility"]["gasoline"]["observed"], {1, 6, 12},
                  {39.4, 32.8, 29.4});
  expect_percents(calibration["volatility"]["heating_oil"]["observed"], {1, 6, 12},
                  {43.2, 31.7, 27.1});
  expect_explained(calibration, {92.2, 95.9, 97.8});
  EXPECT_NEAR(calibration["correlations"][0]["observed"], 0.853, 0.002);
  EXPECT_NEAR(calibration["correlations"][1]["observed"], 0.763, 0.002);
  EXPECT_NEAR(calibration["margin"]["front"], 0.98, 0.02);
  EXPECT_TRUE(six["warnings"].empty());
  const Json two = example("refinery.toml", {"prices.factors=2"});
  EXPECT_NEAR(two["market"]["calibration"]["margin"]["front"], 0.46, 0.02);
  expect_mentions(two["warnings"].dump(), {"the model keeps"});
}

// Schwartz and Smith (2000), whose maturities are about half a month less than the nearby number.
TEST_F(RealHistories, WeeklyOilOfTheNineties) {
  for (const char* file : {"ss_oil_long.csv", "ss_oil_contracts_wide.csv"}) {
    const Json found = calibrate({fmt::format("prices.history.gas={}/oil-1990/{}", data_, file),
                                  "simulation.start=1995-02-14", "prices.history_years=6",
                                  "prices.history_months=17"});
    expect_percents(found["volatility"]["gas"]["observed"], {1, 3, 6, 12, 17},
                    {37.8, 31.3, 25.9, 20.0, 17.8});
    expect_explained(found, {94.0, 98.7, 99.7});
    for (int nearby = 1; nearby <= 17; ++nearby) {
      const double fading = 0.286 * std::exp(-1.49 * (nearby - 0.5) / 12);
      const double theirs = std::sqrt(0.145 * 0.145 + fading * (fading + 2 * 0.3 * 0.145));
      const double ours = found["volatility"]["gas"]["fitted"][nearby - 1];
      EXPECT_NEAR(theirs, ours, 0.15 * ours);
    }
  }
}

TEST_F(RealHistories, OddRowsAreCounted) {
  const auto notes = [&](const std::string& file, const std::string& keys, const char* start) {
    return shown({fmt::format("prices.history.gas={{file='{}/{}', interpolate=true{}}}", data_,
                              file, keys),
                  std::string("simulation.start=") + start})["market"]["notes"]
        .dump();
  };
  const auto expiries = [&](const char* product) {
    return fmt::format(", expiries={{file='{}/nymex/expiry.csv', where={{'tick.prefix'='{}'}}}}",
                       data_, product);
  };
  expect_mentions(notes("nymex/CL_wide_nearby.csv", expiries("CL"), "2020-06-01"),
                  {"negative prices left out: 1"});
  expect_mentions(notes("nymex/RB_wide_nearby.csv", expiries("RB"), "2017-08-27"),
                  {"few prices or none: 1", "on 2017-08-25"});
  expect_mentions(notes("eia/NG_Data2.csv", expiries("NG"), "2024-03-25"), {"per nearby number"});
  expect_mentions(notes("eex/EEX_POWER_FUT_DE_BASE_M_2021-2024.csv", "", "2024-10-14"),
                  {"\\\"Settlement\\\"", "is in delivery"});
  expect_mentions(notes("corn-by-contract", "", "2015-06-01"), {"and 19 more", "Settle"});
  for (const char* grain : {"corn", "soybean", "soybean_meal", "soybean_oil"}) {
    expect_mentions(notes(fmt::format("cbot/{}_long.csv", grain), "", "2010-09-07"),
                    {"is in delivery"});
  }
}

TEST_F(RealHistories, BothExamplesAreCertified) {
  for (const char* name : {"henry_hub_storage.toml", "refinery.toml"}) {
    const Json best = example(name, {}, false)["best"];
    EXPECT_LE(std::abs(best["gap"].get<double>()), 0.0025) << name;
  }
}

TEST(ShippedHistories, TheExamplesAreCertifiedWithoutAWarning) {
  for (const char* name : {"storage_history.toml", "henry_hub_spot.toml"}) {
    const Outcome outcome = runexp({experiment(name), "--json", "--set=simulation.stages=120"});
    EXPECT_EQ(outcome.err, "");
    EXPECT_LE(std::abs(outcome.json()["runs"][0]["best"]["gap"].get<double>()), 0.0025) << name;
  }
}

}  // namespace
}  // namespace pathwise::test
