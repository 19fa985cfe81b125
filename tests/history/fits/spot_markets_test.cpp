// Calibrations to real hourly markets, judged by what a battery lives on.
#include "history/spot_fixture.hpp"

namespace pathwise::test {
namespace {

struct Market {
  const char* name;
  const char* table;
  const char* zone;
  const char* start;
  double foresight = 0;  ///< Of the 2-hour battery over the window, by another program, if known.
};

void PrintTo(const Market& market, std::ostream* out) { *out << market.name; }

class RealSpotPrices : public SpotTest, public testing::WithParamInterface<Market> {
 protected:
  void SetUp() override {
    if (!futures_data() || !exists(*futures_data() / "../spot")) {
      GTEST_SKIP() << "the exchanges' exports are absent from data/spot";
    }
  }
};

TEST_P(RealSpotPrices, ABatteryWithForesightEarnsOnTheModelWhatItDidInTheYearBefore) {
  const Market& market = GetParam();
  const bool is_leap_year = std::string(market.start) == "2025";
  const Outcome outcome = run(
      {fmt::format("prices={{ plugin = 'multi_factor', spot_history.power = {{ {} }}, "
                   "spot_history_years = 1 }}",
                   market.table),
       fmt::format("simulation.start={}-01-01T00:00:00", market.start),
       fmt::format("simulation.time_zone={}", market.zone),
       is_leap_year ? "simulation.stages=8784" : "simulation.stages=8760",
       "simulation.evaluation_paths=64",
       market.foresight > 0 ? "asset.capacity=2" : "asset.capacity=4", "asset.injection_loss=0.136",
       "asset.withdrawal_cost=8", "methods.plan.plugin=hindsight"},
      {"--json", "--data-path", *futures_data() / "../spot"});
  const nlohmann::json run = outcome.json()["runs"][0];
  const double real = run["market"]["calibration"]["foresight"]["real"];
  if (market.foresight > 0) {
    EXPECT_NEAR(real / market.foresight, 1, 1e-3);
  }
  EXPECT_NEAR(run["market"]["calibration"]["foresight"]["ratio"], 1, 0.15);
  EXPECT_NEAR(run["best"]["dual"].get<double>() / real, 1, 0.15);
}

// scripts/bench checks every market, with both batteries.
INSTANTIATE_TEST_SUITE_P(
    Hourly, RealSpotPrices,
    testing::Values(
        Market{"Germany", "file = 'de_2016_2024.csv'", "Europe/Berlin", "2024", 63'734.6},
        Market{"Texas", "file = 'ercot_north_2024.csv'", "America/Chicago", "2025", 50'321.4},
        Market{"Finland", "file = 'entsoe_new_fi_2024.csv'", "Europe/Berlin", "2025"},
        Market{"PJM", "file = 'pjm_rto_2025.csv', column = 'total_lmp_da'", "America/New_York",
               "2026"}));

}  // namespace
}  // namespace pathwise::test
