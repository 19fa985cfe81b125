// The search for an accuracy, in made-up worlds whose gaps and noise are known.
#include "bounds/accuracy/search.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace pathwise::test {
namespace {

constexpr int kLevels = 13;
constexpr PathRange kFreePaths{1024, 10'000, 50'000, 16'000'000};

struct World {
  double function_gap = 0.002;  // At the first size.
  double node_gap = 0;
  double path_noise = 0.1;
  double fall = 0.65;

  [[nodiscard]] StepResult read(const Step& step) const {
    const double left = std::pow(fall, step.size.level);
    const double gap = function_gap * left + node_gap * std::pow(0.3, step.size.doublings);
    const double root = std::sqrt(step.paths);
    return {step, false, gap, gap / root, path_noise * std::pow(left, 0.6) / root};
  }
};

Sizes sizes_of(int doublings) {
  Sizes sizes{.usual = {5, std::min(doublings, 1)}, .top = {kLevels - 1, doublings}, .fall = 0.65};
  for (int level = 0; level < kLevels; ++level) {
    sizes.fit_costs.push_back(5000 * std::pow(1.6, level));
  }
  return sizes;
}

/// Every step up to the first final one.
std::vector<Step> steps_of(const World& world, double accuracy, const Sizes& sizes,
                           const PathRange& paths = kFreePaths, const Allowance& allowance = {}) {
  Search search(accuracy, sizes, paths);
  std::vector<Step> steps = {search.first()};
  while (!steps.back().is_final && steps.size() < 100) {
    search.add(world.read(steps.back()));
    steps.push_back(search.next(allowance));
  }
  return steps;
}

TEST(Search, ReachesWhateverIsWellWithinReachWithOneFinalSample) {
  std::mt19937 random(1);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution()(random));
  };
  for (int trial = 0; trial < 500; ++trial) {
    const World world{between(1e-5, 0.1), trial % 2 * between(1e-4, 0.1), between(0.01, 1),
                      between(0.6, 0.8)};
    const Sizes sizes = sizes_of(trial % 2 * 5);
    const double accuracy = between(2, 100) * world.read({sizes.top, kFreePaths.most}).width();
    const std::vector<Step> steps = steps_of(world, accuracy, sizes);
    ASSERT_LT(steps.size(), 40U) << "trial " << trial;
    ASSERT_LE(world.read(steps.back()).width(), accuracy) << "trial " << trial;
    ASSERT_TRUE(
        std::ranges::is_sorted(steps, {}, [](const Step& step) { return step.size.level; }));
  }
}

TEST(Search, AnEasyAccuracyTakesOnePilotAndTheFewestPaths) {
  const std::vector<Step> steps = steps_of({}, 0.05, sizes_of(0));
  ASSERT_EQ(steps.size(), 2U);
  EXPECT_EQ(steps[1].size, Size());
  EXPECT_EQ(steps[1].paths, kFreePaths.fewest);
}

TEST(Search, RaisesWhatLimitsTheInterval) {
  const Size by_nodes = steps_of({1e-4, 0.02, 0.003}, 0.002, sizes_of(5)).back().size;
  EXPECT_GE(by_nodes.doublings, 2);
  EXPECT_LE(by_nodes.level, 4);
  const Size by_functions = steps_of({0.01, 1e-5, 0.3}, 0.004, sizes_of(5)).back().size;
  EXPECT_GE(by_functions.level, 3);
  EXPECT_LE(by_functions.doublings, 1);
  const Step by_paths = steps_of({1e-6, 0, 0.1}, 0.0015, sizes_of(0)).back();
  EXPECT_EQ(by_paths.size, Size());
  EXPECT_GT(by_paths.paths, 4000);
}

TEST(Search, SharpensAPilotBeforeItsMarginsRuleOutAFitThatMayDo) {
  const auto next_after = [](double gap) {
    Search search(2e-4, {.top = {1, 0}, .fit_costs = {1, 3e5}, .fall = 0.65}, kFreePaths);
    search.add({.step = {{}, 4096}, .gap = gap, .gap_error = 2e-5, .noise = 3.3e-4});
    return search.next({});
  };
  EXPECT_EQ(next_after(1.45e-4).size, Size());
  EXPECT_EQ(next_after(1.45e-4).paths, 4 * 4096);
  EXPECT_EQ(next_after(1.9e-4).size.level, 1);
}

TEST(Search, SpendsLittleOnWhatIsOutOfReach) {
  const Step last = steps_of({}, 1e-8, sizes_of(0)).back();
  EXPECT_EQ(last.size.level, 5);
  EXPECT_LE(last.paths, kFreePaths.modest + 256);
  EXPECT_FALSE(last.is_promising);
}

TEST(Search, KeepsToGivenPathsAndNeedsNoPilotIfNothingIsLeftToChoose) {
  EXPECT_EQ(steps_of({}, 0.001, sizes_of(0), {778, 778, 778, 778}).back().paths, 778);
  EXPECT_EQ(steps_of({}, 0.001, {.fit_costs = {1}}, {778, 778, 778, 778}).size(), 1U);
}

TEST(Search, PlansNoMoreThanATimeLimitAllows) {
  const std::vector<Step> steps = steps_of({}, 1e-5, sizes_of(0), kFreePaths, {.cost = 6000});
  EXPECT_EQ(steps.back().size, Size());
  EXPECT_LE(steps.back().paths, 6000);
  EXPECT_GT(steps.back().paths, 4000);
}

TEST(Search, AMissIsMeasuredAgainOnMorePathsOnlyIfThereIsTime) {
  Search search(0.001, {.fit_costs = {1}}, kFreePaths);
  search.add({.step = {{}, 40'000, true}, .noise = 0.0011});
  EXPECT_TRUE(search.next({}).is_promising);
  EXPECT_GE(search.next({}).paths, 80'000);
  EXPECT_FALSE(search.next({.cost = 10'000}).is_promising);
}

TEST(Search, BoundsThatAreWithheldAreTriedUpToTheUsualSize) {
  Search search(0.001, sizes_of(0), kFreePaths);
  search.add({search.first(), true});
  const Step retry = search.next({});
  EXPECT_TRUE(retry.is_final && retry.is_promising);
  EXPECT_EQ(retry.size.level, 5);
  EXPECT_EQ(retry.paths, kFreePaths.modest);
  search.add({retry, true});
  const Step last = search.next({});
  EXPECT_TRUE(last.is_promising);
  EXPECT_EQ(last.paths, kFreePaths.usual);
  search.add({last, true});
  EXPECT_FALSE(search.next({}).is_promising);
}

}  // namespace
}  // namespace pathwise::test
