// `bid_ask` and [positions], which turn a valuation into the trades to make today.
#include "history/calibration_fixture.hpp"

namespace pathwise::test {
namespace {

class TodaysTrades : public CalibrationTest {
 protected:
  TodaysTrades() {
    experiment_ = R"(
      simulation = { start = 2025-04-16, end = 2025-06-30, step = "day", evaluation_paths = 64 }
      methods.plan.plugin = "static"
      [prices]
      plugin = "two_factor"
      curves.gas = { 2025-04 = 2, 2025-05 = 2.1, 2025-06 = 3 }
      volatility.gas.long = 0.3
      [asset]
      plugin = "storage"
      commodity = "gas"
      capacity = 30
      final_inventory = 0
      max_injection = 1
      max_withdrawal = 1)";
  }

  Json valued(const Settings& settings) {
    const Outcome outcome = run(settings, {"--json"});
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return Json::parse(outcome.out)["runs"][0];
  }
};

TEST_F(TodaysTrades, HalfOfTheSpreadIsPaidOnEachUnitBoughtOrSold) {
  EXPECT_NEAR(valued({})["answer"]["value"], 15 * 1 + 15 * 0.9, 1e-9);
  for (const char* grid : {"asset.inventory_step=1", "asset.initial_inventory=0"}) {
    EXPECT_NEAR(valued({"prices.bid_ask.gas=0.2", grid})["answer"]["value"], 15 * 0.8 + 15 * 0.7,
                1e-9);
  }
  EXPECT_EQ(valued({"prices.bid_ask.gas=1.1"})["answer"]["action"], "hold");
  // Of every 1.25 units that are bought, one reaches the store.
  EXPECT_NEAR(valued({"prices.bid_ask.gas=0.1", "asset.injection_loss=0.25"})["answer"]["value"],
              30 * 2.95 - 1.25 * 15 * (2.05 + 2.15), 1e-9);
}

TEST_F(TodaysTrades, ASpreadNeedsACommodityOfTheMarketAndKnownVolumes) {
  expect_refusal({"prices.bid_ask.gaz=0.2"}, {"prices.bid_ask.gaz", "\"gas\""});
  expect_refusal({"prices.bid_ask.gas=-1"}, {"prices.bid_ask.gas"});
  expect_refusal({"prices.bid_ask.gas=0.2", "prices.curves.oil=3", "prices.volatility.oil.long=0.2",
                  "asset={ plugin = 'option', payoff = 'max_call', underlyings = ['gas', 'oil'], "
                  "strike = 2 }"},
                 {"bid-ask", "linear"});
}

TEST_F(TodaysTrades, PositionsAreTakenOffTheHedgesOfTheMonthsThatTheyStillDeliver) {
  const Settings held{"positions.gas={ 2025-06 = 12, Q2-25 = -91 }"};
  const Json method = valued(held)["methods"][0];
  for (const char* table : {"hedges", "contract_hedges"}) {
    const std::vector<double> positions{-15, -31, 12 - 30};
    const std::vector<double> hedges{-15, -15, 30};
    for (int month = 0; month < 3; ++month) {
      EXPECT_NEAR(method[table][month]["position"], positions[month], 1e-9) << table;
      EXPECT_NEAR(method[table][month]["trade"], hedges[month] - positions[month], 1e-9) << table;
    }
  }
  expect_mentions(run(held, {}).out, {"Trades still to make", "sell 48"});
}

TEST_F(TodaysTrades, APositionOutsideTheHorizonOrTheMarketIsRefused) {
  expect_refusal({"positions.gas={ 2025-03 = 1 }"}, {"positions.gas.2025-03", "before the start"});
  expect_refusal({"positions.gas={ Sum-25 = 1 }"}, {"after the horizon", "2025-04 to 2025-06"});
  expect_refusal({"positions.gaz={ 2025-05 = 1 }"}, {"positions.gaz", "has gas"});
  expect_refusal({"positions.gas={ soon = 1 }"}, {"positions.gas.soon", "period"});
}

}  // namespace
}  // namespace pathwise::test
