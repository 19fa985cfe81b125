// Assets that are written out in the file, against every plan and against the plugins they imitate.
#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <optional>

#include "cases.hpp"
#include "numerics/dice.hpp"

namespace pathwise::test {
namespace {

struct WrittenAction {
  int to = kEnd;
  std::vector<int> duration;
  std::vector<double> cash;
  std::vector<double> ore;
  double fuel = 0;
  std::vector<bool> available;
};

struct WrittenAsset {
  WrittenAsset(Dice& dice, int stage_count)
      : stages(stage_count),
        must_end(dice.roll(0, 1) == 1),
        ore_prices(dice.curve(stages, 1, 9)),
        modes(dice.roll(1, 3)) {
    for (std::vector<WrittenAction>& actions : modes) {
      actions.resize(dice.roll(1, 3));
      for (WrittenAction& action : actions) {
        action = {.to = dice.roll(kEnd, static_cast<int>(modes.size()) - 1),
                  .cash = dice.curve(stages, -5, 5),
                  .ore = dice.roll(0, 1) == 0 ? dice.curve(stages, -1, 2)
                                              : std::vector<double>(stages, dice.roll(0, 1)),
                  .fuel = 1.0 * dice.roll(-1, 0)};
        for (int stage = 0; stage < stages; ++stage) {
          action.duration.push_back(action.to == kEnd ? 1 : dice.roll(1, 3));
          action.available.push_back(dice.roll(0, 4) > 0);
        }
      }
    }
  }

  [[nodiscard]] Settings settings() const {
    Settings all = {set("simulation.stages", stages), set("prices.curves.ore", ore_prices),
                    fmt::format("asset.must_end={}", must_end), "asset.modes={}"};
    for (std::size_t mode = 0; mode < modes.size(); ++mode) {
      int name = 0;
      for (const WrittenAction& action : modes[mode]) {
        all.push_back(fmt::format(
            R"(asset.modes.m{}.a{}={{to="{}", duration=[{}], cash=[{}], available=[{}], )"
            "quantities={{ore=[{}], fuel={}}}}}",
            mode, name++, action.to == kEnd ? "end" : fmt::format("m{}", action.to),
            fmt::join(action.duration, ","), fmt::join(action.cash, ","),
            fmt::join(std::deque(action.available.begin(), action.available.end()), ","),
            fmt::join(action.ore, ","), action.fuel));
      }
    }
    return all;
  }

  /// Of all plans from there; empty if there is none.
  [[nodiscard]] std::optional<double> best(int stage, int mode) const {
    if (mode == kEnd || stage >= stages) {
      return mode == kEnd || !must_end ? std::optional(0.0) : std::nullopt;
    }
    std::optional<double> highest;
    for (const WrittenAction& action : modes[mode]) {
      const std::optional<double> rest = best(stage + action.duration[stage], action.to);
      if (action.available[stage] && rest) {
        const double money =
            action.cash[stage] + action.ore[stage] * ore_prices[stage] + action.fuel;
        highest = std::max(highest, std::optional(money * std::exp(-0.05 * stage) + *rest));
      }
    }
    return highest;
  }

  int stages;
  bool must_end;
  std::vector<double> ore_prices;
  std::vector<std::vector<WrittenAction>> modes;
};

TEST(Switching, AgreesWithEnumerationOfPlans) {
  int refused = 0;
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const WrittenAsset asset(dice, dice.roll(1, 7));
    if (const std::optional<double> best = asset.best(0, 0)) {
      expect_optimum(Model(contract("switching"), asset.settings()), *best, 1e-8, {"adaptive"});
    } else {
      ++refused;
      EXPECT_THAT(refusal(contract("switching"), asset.settings()),
                  testing::AnyOf(HasSubstr("has no action that can be taken at stage"),
                                 HasSubstr(R"(to = "end", and there is none)")));
    }
  }
  EXPECT_THAT(refused, AllOf(testing::Gt(0), testing::Lt(40)));
}

TEST(Switching, ThePlantWrittenOutGivesThePlantsNumbers) {
  const Settings small = {"simulation={stages=8, training_paths=600, evaluation_paths=128}",
                          "prices.curves.ethanol=2.7", "methods.adaptive.effort=0.2"};
  const Model plant("ethanol_jan.toml", small);
  const Model written("ethanol_switching.toml", small);
  EXPECT_THAT(written.warnings(), testing::IsEmpty());
  for (const char* method : {"lsm", "adaptive"}) {
    const Evaluation expected = plant.evaluate(plant.fit(method));
    const Evaluation found = written.evaluate(written.fit(method));
    ASSERT_GT(expected.lower->mean, 1);
    EXPECT_NEAR(found.lower->mean, expected.lower->mean, 1e-6) << method;
    EXPECT_NEAR(found.dual->mean, expected.dual->mean, 1e-6) << method;
  }
}

TEST(Switching, MistakesAreNamed) {
  const auto refused = [](const std::string& setting) {
    return refusal(contract("switching"), {setting});
  };
  EXPECT_THAT(refused("asset.modes.closed.open.to=opem"),
              AllOf(HasSubstr("asset.modes.closed.open.to"), HasSubstr(R"(did you mean "open")")));
  EXPECT_THAT(refused("asset.initial_mode=shut"), HasSubstr("which is no mode"));
  EXPECT_THAT(refused("asset.modes.open.dig.quantities.gold=1"), HasSubstr("market lacks"));
  EXPECT_THAT(refused("asset.modes.open.dig.cost=1"), HasSubstr("unknown key"));
  EXPECT_THAT(refused("asset.modes.open={}"), HasSubstr("has no actions"));
  EXPECT_THAT(refused("asset.modes={}"), HasSubstr("at least one mode"));
  EXPECT_THAT(refused("asset.modes.end.wait={}"), HasSubstr("cannot be a mode"));
  EXPECT_THAT(refused(R"(asset.modes.open.sell={to="end", duration=2})"), HasSubstr("no effect"));
  EXPECT_THAT(refused("asset.must_end=true"), HasSubstr(R"(needs an action with to = "end")"));
  EXPECT_THAT(
      refusal(contract("switching"),
              {"asset.must_end=true", R"(asset.modes.open.sell={to="end", available=false})"}),
      HasSubstr(R"(every plan needs an action with to = "end")"));
}

TEST(Switching, WhatNoPlanCanUseGetsAWarning) {
  EXPECT_THAT(Model(contract("switching"), {"asset.modes.closed.open.available=false"}).warnings(),
              testing::ElementsAre(HasSubstr(R"("asset.modes.closed.open" has no effect)"),
                                   HasSubstr(R"("asset.modes.open" has no effect)")));
}

TEST(Switching, AnOutageWithNothingElseToDoGetsAWarning) {
  const std::string outage = "asset.modes.open.dig.available=[true, true, false, true]";
  EXPECT_THAT(Model(contract("switching"), {outage}).warnings(),
              testing::Contains(HasSubstr("has no available action at stage 2")));
  EXPECT_THAT(Model(contract("switching"), {outage, "asset.modes.open.idle={}"}).warnings(),
              testing::IsEmpty());
}

TEST(Switching, AnActionThatIsNamedForWhereItDoesNotLeadIsRefused) {
  const auto refused = [](const std::string& action) {
    return refusal(contract("switching"), {"asset.modes.open." + action});
  };
  EXPECT_THAT(refused("end={cash=15}"), HasSubstr(R"(write to = "end")"));
  EXPECT_THAT(refused("closed={}"), HasSubstr(R"(write to = "closed")"));
  EXPECT_EQ(refused(R"(end={to="open"})"), "accepted");
  EXPECT_EQ(refused("open={}"), "accepted");
}

}  // namespace
}  // namespace pathwise::test
