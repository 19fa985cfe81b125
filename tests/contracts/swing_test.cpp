// Swing contracts, against linear programs.
#include <numeric>

#include "cases.hpp"
#include "random_store.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

TEST(Swing, IsWorthItsLinearProgramOrIsRefused) {
  int refused = 0;
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const int stages = dice.roll(1, 20);
    const bool soft = seed % 3 == 0;
    const std::vector<double> prices = dice.curve(stages, 2, 5);
    const std::vector<double> strikes = dice.curve(stages, 3, 4.5);
    const std::vector<double> least = dice.curve(stages, 0, dice.roll(0, 1));
    const std::vector<double> most = dice.curve(stages, 1, 3);
    const std::vector<double> penalties = dice.curve(stages, 0, 2);
    const double max_total = stages * dice.draw(0.4, 2.5);
    const double min_total = max_total * dice.draw(0.3, 1);
    // Every other contract also has a minimum that is due on the way.
    const int early = seed % 2 == 0 ? dice.roll(0, stages - 1) : stages - 1;
    std::vector<double> due(stages);
    std::fill(due.begin() + early, due.end(), min_total * (early + 1) / (stages + 1));
    due.back() = min_total;

    std::vector<LpColumn> columns;
    std::vector<LpRow> rows;
    LpRow total{.upper = max_total};
    for (int stage = 0; stage < stages; ++stage) {
      const double discount = std::exp(-0.1 * stage / 12);
      total.columns.push_back(2 * stage);
      total.values.push_back(1);
      columns.push_back({discount * (prices[stage] - strikes[stage]), least[stage], most[stage]});
      columns.push_back({-discount * penalties[stage], 0, soft ? kInfinity : 0});
      if (stage == early || stage + 1 == stages) {
        rows.push_back({due[stage], kInfinity, total.columns, total.values});
        rows.back().columns.push_back(2 * stage + 1);
        rows.back().values.push_back(1);
      }
    }
    rows.push_back(total);

    const Settings settings = {
        set("simulation.stages", stages),
        set("prices.curves.gas", prices),
        "prices.interest_rate=0.1",
        set("asset.strike", strikes),
        set("asset.min_take", least),
        set("asset.max_take", most),
        set("asset.max_total", max_total),
        seed % 2 == 0 ? set("asset.min_total", due) : set("asset.min_total", min_total),
        soft ? set("asset.shortfall_penalty", penalties) : "asset.commodity=gas"};
    if (const auto exact = maximum(seed % 2 == 0 ? "clp" : "glpk", columns, rows)) {
      expect_optimum(Model(contract("swing"), settings), *exact, 1e-7,
                     seed % 4 == 0 ? Settings{"seer", "learned"} : Settings{});
    } else {
      ++refused;
      EXPECT_THAT(
          refusal(contract("swing"), settings),
          AllOf(HasSubstr("cannot be met at stage"), HasSubstr("_total"), HasSubstr("_take")));
    }
  }
  EXPECT_THAT(refused, AllOf(testing::Gt(0), testing::Lt(30)));
}

// Each unit loses 1 in the first half of the year, and 0.5 in the second.
TEST(Swing, AMinimumIsDueAtTheStageThatEndsWithItsDay) {
  const Settings terms = {"simulation.start=2025-01-01", "asset.strike={2025-01=4, 2025-07=3.5}",
                          "asset.min_total={2025-06-30=5, 2025-12-31=13}"};
  expect_optimum(Model(contract("swing"), terms), -5 - 8 * 0.5, 1e-9, {"learned"});
  const Settings soft = {"asset={max_total=10, shortfall_penalty=2}"};
  expect_optimum(Model(contract("swing"), terms + soft), -5 - 5 * 0.5 - 3 * 2, 1e-9, {"learned"});
}

TEST(Swing, AnImpossibleContractNamesTheFirstDateAndBothTerms) {
  const auto refused = [](const Settings& settings) {
    return refusal(contract("swing"), Settings{"simulation.start=2025-01-01"} + settings);
  };
  EXPECT_THAT(refused({"asset.min_take={2025-01-01=0, 2025-05-01=3}"}),
              AllOf(HasSubstr("asset.min_take"), HasSubstr("2025-05-01"), HasSubstr("max_take")));
  EXPECT_THAT(refused({"asset.min_take=1", "asset.max_total=3.5"}),
              AllOf(HasSubstr("asset.max_total"), HasSubstr("2025-04-01"), HasSubstr("min_take")));
  EXPECT_THAT(refused({"asset.min_total=25"}),
              AllOf(HasSubstr("2025-12-01"), HasSubstr("\"asset.max_take\" allows at most 24")));
  EXPECT_THAT(refused({"asset.min_total=9", "asset.max_total=8"}),
              AllOf(HasSubstr("asset.min_total"), HasSubstr("asset.max_total")));
  EXPECT_THAT(refused({"asset.shortfall_penalty=1"}), HasSubstr("has no effect"));
  EXPECT_EQ(refused({"asset.min_total=25", "asset.shortfall_penalty=1"}), "accepted");
}

}  // namespace
}  // namespace pathwise::test
