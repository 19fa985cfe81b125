// The search for an accuracy, in made-up worlds. Their gaps and noise fall at rates that the search
// does not know, and each sample measures them with an error.
#include "bounds/accuracy/search.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace pathwise::test {
namespace {

constexpr int kLevels = 13;
constexpr PathRange kFreePaths{1024, 50'000, 4'000'000};

struct World {
  double function_gap = 0.002;  // At the smallest size.
  double node_gap = 0;
  double least_gap = 0;  // No fit removes this part.
  double path_noise = 0.1;
  double fall_by_level = 0.7;
  double fall_by_doubling = 0.4;
  double noise_power = 0.5;  // The noise falls as this power of the functions' gap.
  unsigned seed = 0;         // Unless it is zero, samples have errors.

  [[nodiscard]] FitRange fits() const {
    const int doublings = node_gap > 0 ? 5 : 0;
    FitRange range{.usual = {5, std::min(doublings, 1)}, .largest = {kLevels - 1, doublings}};
    for (int level = 0; level < kLevels; ++level) {
      range.costs.push_back(5000 * std::pow(1.4, level));
    }
    return range;
  }

  /// The same step always gives the same result, as it does under one seed.
  [[nodiscard]] StepResult measure(const SearchStep& step) const {
    const double left = std::pow(fall_by_level, step.size.level);
    const double gap = least_gap + function_gap * left +
                       node_gap * std::pow(fall_by_doubling, step.size.doublings);
    const double root = std::sqrt(step.paths);
    std::mt19937 random(seed + 31 * step.paths + 7 * step.size.level + step.size.doublings);
    const auto error = [&] {
      return seed == 0 ? 1 : std::exp(std::normal_distribution(0.0, 2 / root)(random));
    };
    return {step, false, gap * error(), 2 * gap / root,
            path_noise * std::pow(left, noise_power) / root * error()};
  }
};

World random_world(std::mt19937& random) {
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution()(random));
  };
  const auto sometimes = [&](double value) { return random() % 2 == 0 ? value : 0; };
  return {between(1e-5, 0.1),
          sometimes(between(1e-4, 0.1)),
          sometimes(between(1e-6, 1e-2)),
          between(0.01, 1),
          between(0.45, 0.85),
          between(0.25, 0.6),
          between(0.2, 1),
          static_cast<unsigned>(random() | 1)};
}

struct Course {
  std::vector<SearchStep> steps;
  double width = 0;  // Of the last final sample.

  [[nodiscard]] long finals() const {
    return std::ranges::count(steps, true, &SearchStep::is_final);
  }
};

Course search_in(const World& world, double accuracy, const PathRange& paths = kFreePaths,
                 const TimeBudget& budget = {}) {
  Search search(accuracy, world.fits(), paths);
  Course course{.width = HUGE_VAL};
  for (std::optional<SearchStep> step = search.first(); step && course.width > accuracy;
       step = search.next(budget)) {
    const StepResult result = world.measure(course.steps.emplace_back(*step));
    search.add(result);
    course.width = step->is_final ? result.gap + result.noise : course.width;
    if (course.steps.size() > 100) {
      throw std::logic_error("the search does not end");
    }
  }
  return course;
}

TEST(Search, ReachesWhatIsWellWithinReachAndSeldomNeedsASecondFinalSample) {
  constexpr int kTrials = 1000;
  std::mt19937 random(1);
  int repeated = 0;
  for (int trial = 0; trial < kTrials; ++trial) {
    const World world = random_world(random);
    const double narrowest =
        world.measure({world.fits().largest, kFreePaths.most}).width_on(kFreePaths.most);
    const double accuracy = narrowest * std::uniform_real_distribution(2.0, 50.0)(random);
    const Course course = search_in(world, accuracy);
    ASSERT_LE(course.width, accuracy) << "trial " << trial;
    ASSERT_LE(course.finals(), 3) << "trial " << trial;
    repeated += course.finals() > 1 ? 1 : 0;
  }
  EXPECT_LT(repeated, kTrials / 10);
}

TEST(Search, AnAccuracyOutOfReachGivesNoWiderIntervalThanAnEasierOne) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 300; ++trial) {
    World world = random_world(random);
    world.seed = 0;
    const double hopeless = search_in(world, 1e-12).width;
    for (double accuracy = 0.3; accuracy > 1e-7; accuracy /= 1.2) {
      ASSERT_LE(hopeless, search_in(world, accuracy).width)
          << "trial " << trial << ", accuracy " << accuracy;
    }
  }
}

TEST(Search, AllAccuraciesOutOfReachEndAlikeWhateverTheSamplesErrors) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 300; ++trial) {
    const World world = random_world(random);
    const double hopeless = search_in(world, 1e-12).width;
    for (const double share : {0.1, 0.5, 0.9, 0.99, 1.0, 1.1}) {
      const double width = search_in(world, share * hopeless).width;
      ASSERT_TRUE(width <= share * hopeless || width == hopeless)
          << "trial " << trial << ", share " << share;
    }
  }
}

TEST(Search, AnEasyAccuracyTakesOnePilotAndTheFewestPaths) {
  const std::vector<SearchStep> steps = search_in({}, 0.05).steps;
  ASSERT_EQ(steps.size(), 2U);
  EXPECT_EQ(steps[1].size, FitSize());
  EXPECT_EQ(steps[1].paths, kFreePaths.fewest);
}

TEST(Search, RaisesWhatLimitsTheInterval) {
  const FitSize by_nodes =
      search_in({.function_gap = 1e-4, .node_gap = 0.02, .path_noise = 0.003}, 0.002)
          .steps.back()
          .size;
  EXPECT_GE(by_nodes.doublings, 2);
  EXPECT_EQ(by_nodes.level, 0);
  const FitSize by_functions =
      search_in({.function_gap = 0.01, .node_gap = 1e-5, .path_noise = 0.3}, 0.004)
          .steps.back()
          .size;
  EXPECT_GE(by_functions.level, 3);
  EXPECT_EQ(by_functions.doublings, 0);
  const SearchStep by_paths = search_in({.function_gap = 1e-6}, 0.0015).steps.back();
  EXPECT_EQ(by_paths.size, FitSize());
  EXPECT_GT(by_paths.paths, 4000);
}

TEST(Search, GivesUpLargerFitsThatDoNotHelp) {
  const Course course = search_in({.function_gap = 1e-4, .least_gap = 0.05}, 1e-3);
  EXPECT_EQ(course.steps.size(), 5U);
  EXPECT_EQ(course.steps.back().size, FitSize());
  EXPECT_LT(course.width, 1.11 * 0.0501);
}

TEST(Search, KeepsToGivenPathsAndNeedsNoPilotIfNothingIsLeftToChoose) {
  constexpr PathRange kGiven{778, 778, 778};
  EXPECT_EQ(search_in({}, 0.001, kGiven).steps.back().paths, 778);
  EXPECT_TRUE(Search(0.001, {.costs = {1}}, kGiven).first().is_final);
}

TEST(Search, PlansNoMoreThanATimeLimitAllows) {
  const SearchStep last = search_in({}, 1e-5, kFreePaths, {.cost = 6000}).steps.back();
  EXPECT_EQ(last.size, FitSize());
  EXPECT_NEAR(last.paths, 6000, 256);
  EXPECT_TRUE(last.lacks_time);
}

TEST(Search, AMissIsMeasuredAgainOnMorePathsOnlyIfThereIsTime) {
  Search search(0.001, {.costs = {1}}, kFreePaths);
  search.add({.step = {{}, 40'000, true}, .noise = 0.0011});
  EXPECT_GE(search.next({}).value().paths, 80'000);
  EXPECT_FALSE(search.next({.cost = 10'000}));
}

TEST(Search, ASampleWithManyTailPathsIsNotReplacedByASmallerOne) {
  Search search(0.001, World().fits(), kFreePaths);
  search.add({.step = {{}, 1024, true}, .noise = 0.01, .tail_paths = 16'384});
  EXPECT_FALSE(search.next({.cost = 10'000}));
  EXPECT_TRUE(search.next({.cost = 40'000}));
}

TEST(Search, APilotThatGivesNoWidthIsTriedAgainAtTheUsualSize) {
  Search search(0.001, World().fits(), kFreePaths);
  search.add({search.first(), true});
  const SearchStep retry = search.next({}).value();
  EXPECT_TRUE(retry.is_final);
  EXPECT_EQ(retry.size.level, 5);
  EXPECT_EQ(retry.paths, kFreePaths.usual);
  search.add({retry, true});
  EXPECT_FALSE(search.next({}));
}

}  // namespace
}  // namespace pathwise::test
