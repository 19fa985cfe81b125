// The generator, against every sequence of on and off.
#include <algorithm>
#include <optional>

#include "cases.hpp"
#include "numerics/dice.hpp"

namespace pathwise::test {
namespace {

const Settings kCertain = {"prices.volatility={power={short=0}, gas={long=0}}",
                           "simulation.training_paths=100", "methods.fixed.plugin=static",
                           "methods.seer.plugin=hindsight"};

TEST(Generator, AgreesWithEnumerationOfSchedules) {
  int refused = 0;
  for (int seed = 0; seed < 80; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const int stages = dice.roll(1, 10);
    const std::vector<double> power = dice.curve(stages, 20, 110);
    const std::vector<double> gas = dice.curve(stages, 18, 24);
    const std::vector<double> least = dice.curve(stages, 0, 20);
    const std::vector<double> start_cost = dice.curve(stages, 0, 500);
    std::vector<double> most = dice.curve(stages, 20, 40);
    most[dice.roll(0, stages - 1)] *= dice.roll(0, 1);
    std::vector<double> up(stages, dice.roll(1, 4));
    std::fill(up.begin() + dice.roll(1, stages), up.end(), dice.roll(0, 4));
    const int down = dice.roll(0, 4);
    const bool was_on = dice.roll(0, 1) == 1;
    const int so_far = dice.roll(0, 3);  // 0 leaves it out.

    std::optional<double> best;
    for (int schedule = 0; schedule < 1 << stages; ++schedule) {
      bool on = was_on;
      double free_from = so_far == 0 ? 0 : (was_on ? up[0] : down) - so_far;
      double value = 0;
      bool allowed = true;
      for (int stage = 0; stage < stages; ++stage) {
        if (((schedule >> stage & 1) == 1) != on) {
          on = !on;
          allowed = allowed && stage >= free_from;
          free_from = stage + (on ? up[stage] : down);
          value -= on ? start_cost[stage] + 20 * gas[stage] : 0;
        }
        const double margin = power[stage] - 2.5 * gas[stage] - 7.5;
        value += on ? margin * (margin > 0 ? most : least)[stage] - 11 - 3 * gas[stage] : 0;
        allowed = allowed && (!on || most[stage] > 0);
      }
      best = allowed ? std::max(best, std::optional(value)) : best;
    }

    const Settings settings =
        kCertain +
        Settings{set("simulation.stages", stages),
                 set("prices.curves.power", power),
                 set("prices.curves.gas", gas),
                 set("asset.min_output", least),
                 set("asset.max_output", most),
                 set("asset.start_cost", start_cost),
                 set("asset.min_up_stages", up),
                 set("asset.min_down_stages", down),
                 "asset={running_cost=11, running_inputs={gas=3}}",
                 was_on ? "asset.initial_mode=on" : "asset.initial_mode=off",
                 so_far > 0 ? set("asset.initial_stages", so_far) : "asset.output=power"};
    if (best) {
      expect_optimum(Model("generator.toml", settings), *best, 1e-8, {"adaptive"});
    } else {
      ++refused;
      EXPECT_THAT(refusal("generator.toml", settings),
                  AllOf(HasSubstr("cannot be met on 2025-01-06T0"), HasSubstr("asset.max_output"),
                        HasSubstr("asset.min_up_stages")));
    }
  }
  EXPECT_GT(refused, 0);
}

TEST(Generator, TheExampleHasItsIntrinsicValues) {
  expect_optimum(Model("generator.toml", kCertain), 14'232, 1e-8, {});
  expect_optimum(
      Model("generator.toml", kCertain + Settings{"asset={min_up_stages=1, min_down_stages=1}"}),
      14'840, 1e-8, {});
}

TEST(Generator, TermsThatClashAreNamed) {
  EXPECT_THAT(refusal("generator.toml", {R"(asset.max_output={2025-01-06=40, 2025-01-07=5})"}),
              AllOf(HasSubstr("asset.min_output"), HasSubstr("2025-01-07T00:00"),
                    HasSubstr("asset.max_output")));
  EXPECT_THAT(refusal("generator.toml", {"asset.start_inputs.coal=1"}), HasSubstr("market lacks"));
}

}  // namespace
}  // namespace pathwise::test
