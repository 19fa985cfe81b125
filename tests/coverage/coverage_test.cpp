// A small version of scripts/coverage.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "coverage/study.hpp"

namespace pathwise::coverage {
namespace {

using Scores = std::map<std::string, Score>;

/// By method, over all the problems. A run without bounds cannot miss, so on each problem each
/// method must give bounds in four runs of five, unless it is one that `may_withhold`.
Scores scores_of(const std::vector<Known>& problems, const Trial& trial,
                 const std::set<std::string>& may_withhold = {}) {
  Scores totals;
  for (const Known& known : problems) {
    const Scores scores = score(known, truth_of(known), trial);
    EXPECT_EQ(scores.size(), trial.methods.size() + 1) << known.name;  // With "best".
    for (const auto& [method, result] : scores) {
      SCOPED_TRACE(known.name + ", " + method);
      EXPECT_EQ(result.beyond_five, 0) << result.worst;
      if (!may_withhold.contains(method)) {
        EXPECT_GE(5 * result.with_bounds(), 4 * trial.seeds) << result.failure;
      }
      totals[method].add(result);
    }
  }
  return totals;
}

Score sum_of(const Scores& scores) {
  Score total;
  for (const auto& [method, result] : scores) {
    total.add(result);
  }
  return total;
}

Score total_of(const std::vector<Known>& problems, const Trial& trial) {
  return sum_of(scores_of(problems, trial));
}

TEST(Truth, TheGridAgreesWithValuesFoundInOtherWays) {
  const auto expect = [](const Known& known, double value, double digit) {
    const Truth truth = truth_of(known);
    EXPECT_NEAR(truth.low, value, digit) << known.name;
    EXPECT_NEAR(truth.high, value, digit) << known.name;
  };
  expect(seasonal_store(), 6.5048, 1e-4);
  expect(take_or_pay(31, 0.7 * std::sqrt(30.0 / 365)), 64.2324, 1e-3);
  Known call = early_call(20, 1);
  const double exact = truth_of(call).low;
  call.truth = [](const Problem& problem) { return on_a_grid(problem, {1 / std::sqrt(5), 0}); };
  expect(call, exact, 1e-5 * exact);
}

TEST(Coverage, OrdinaryProblemsGetHonestIntervalsFromEveryMethod) {
  const Score total =
      total_of({seasonal_store(), bermudan_put(10, 1.5), plant(10, 0.4), two_factor_strip(10, 0.5)},
               {.paths = 1000,
                .seeds = 20,
                .methods = {"adaptive", "lsm", "po", "static", "rolling", "hindsight"}});
  EXPECT_TRUE(total.is_honest()) << total.beyond_three << " of " << total.runs;
  EXPECT_LE(20 * total.withheld, total.runs) << total.failure;
}

TEST(Coverage, ContractsGetHonestIntervalsFromEveryMethod) {
  const Score total =
      total_of({swing(31, 0.2), store_on_few_nodes(10, 0.6), generator(12, 0.2)},
               {.paths = 400,
                .seeds = 10,
                .methods = {"adaptive", "lsm", "po", "static", "rolling", "hindsight"}});
  EXPECT_TRUE(total.is_honest()) << total.beyond_three << " of " << total.runs;
  EXPECT_LE(20 * total.withheld, total.runs) << total.failure;
}

TEST(Coverage, AnAccuracyIsReachedByHonestIntervals) {
  const Score total = total_of({seasonal_store(), bermudan_put(10, 1.5), plant(10, 0.4),
                                rare_call(11, 0.2), two_factor_strip(10, 0.5)},
                               {.seeds = 12, .methods = {"adaptive"}, .accuracy = 0.003});
  EXPECT_TRUE(total.is_honest()) << total.beyond_three << " of " << total.runs;
  EXPECT_EQ(total.accurate, 5 * 12) << total.failure;
}

// A fixed basis can be wild in a heavy tail, and its bounds are then withheld. Polynomials still
// suit the two rare payoffs, a third of the runs, and strips of options all but the highest of
// five.
TEST(Coverage, HeavyTailsAndRarePayoffsGetHonestIntervalsUnlessTheBasisIsWild) {
  const Scores scores =
      scores_of({european_call(11, std::sqrt(10)), european_call(11, 5), rare_call(11, 0.2),
                 rare_spread(10, 1.5), small_store(10, 5), highest_of_five(10, 5)},
                {.paths = 200, .seeds = 40, .methods = {"adaptive", "lsm", "strips", "hindsight"}},
                {"lsm", "strips"});
  const Score& adaptive = scores.at("adaptive");
  EXPECT_GE(20 * std::ssize(adaptive.widths), 19 * adaptive.runs) << adaptive.failure;
  EXPECT_GE(4 * scores.at("strips").with_bounds(), 3 * scores.at("strips").runs);
  EXPECT_GE(4 * scores.at("lsm").with_bounds(), scores.at("lsm").runs);
  const Score total = sum_of(scores);
  EXPECT_TRUE(total.is_honest()) << total.beyond_three << " of " << total.runs;
}

TEST(Coverage, AFitThatIsWildAlongAFaintFactorIsFoundOut) {
  const Score total =
      total_of({spiky_store(12, 0.3)}, {.paths = 1000, .seeds = 60, .methods = {"strips"}});
  EXPECT_TRUE(total.is_honest()) << total.beyond_three << " of " << total.runs;
}

// Here the scale of a hinge magnifies any error in its tail.
TEST(Coverage, ExpectationsStayExactUnderAHugeVolatility) {
  const Score total = total_of({european_call(11, 3 * std::sqrt(10))},
                               {.paths = 20'000, .seeds = 3, .methods = {"adaptive"}});
  EXPECT_EQ(total.withheld, 0) << total.failure;
}

TEST(Coverage, AdaptiveLsmIsTightOnFewPathsAndManyStages) {
  const Score total = total_of({small_store(365, 0.6), early_call(250, 0.25 * std::sqrt(5)),
                                take_or_pay(31, 1.5), bermudan_put(1000, 0.3)},
                               {.paths = 200, .seeds = 5, .methods = {"adaptive"}});
  EXPECT_EQ(total.withheld, 0) << total.failure;
  ASSERT_EQ(std::ssize(total.widths), total.runs);
  EXPECT_LT(std::ranges::max(total.widths), 0.01);
}

}  // namespace
}  // namespace pathwise::coverage
