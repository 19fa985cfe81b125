// The state of a market with fading factors, against the one that its loadings alone give.
#include "pathwise/toolkit/ridges.hpp"

#include <gtest/gtest.h>

#include "model.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise::test {
namespace {

TEST(MarketState, FactorsGiveTheMediansAndCovariancesThatLoadingsDo) {
  const Model model("ethanol_jan.toml", {"methods={}", "methods.plan.plugin=static"});
  const Opaque plain(*model.problem().prices, GaussianLogPrices::kName);
  Problem without = model.problem();
  without.prices = &plain;
  const MarketState by_factors(model.problem());
  const MarketState by_contracts(without);

  const int stages = without.simulation.stages;
  ASSERT_NE(find_capability<FactorDynamics>(*model.problem().prices), nullptr);
  EXPECT_EQ(by_factors.maturities(), by_contracts.maturities());
  for (int stage = 1; stage < stages; ++stage) {
    ASSERT_EQ(by_factors.dimension(stage), by_contracts.dimension(stage));
    for (int delivery = stage; delivery < stages; ++delivery) {
      const int commodity = delivery % without.commodities;
      const auto covariance = [&](const MarketState& state) {
        return dot(state.exposure(stage, commodity, delivery), state.exposure(stage, 0, stage));
      };
      EXPECT_NEAR(covariance(by_factors), covariance(by_contracts), 1e-10);
      EXPECT_NEAR(by_factors.central_price(stage, commodity, delivery),
                  by_contracts.central_price(stage, commodity, delivery), 1e-10);
    }
  }
}

TEST(MarketState, RunsOfDeliveriesCoverEachOnceAndAreFew) {
  for (const int length : {1, 32, 33, 365, 110'000}) {
    int next = 7;
    const std::vector<DeliveryRun> runs = delivery_runs(7, 6 + length);
    for (const auto [delivery, count] : runs) {
      EXPECT_TRUE(delivery >= next && delivery < next + count);
      next += count;
    }
    EXPECT_EQ(next, 7 + length);
    EXPECT_LE(runs.size(), 110U);
  }
}

}  // namespace
}  // namespace pathwise::test
