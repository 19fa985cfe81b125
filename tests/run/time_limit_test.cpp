// simulation.time_limit, on a clock that counts work: it moves whenever a payoff is computed.
#include <gmock/gmock.h>

#include <atomic>
#include <cmath>

#include "bounds/accuracy/controller.hpp"
#include "host/wiring/method_plugin.hpp"
#include "pathwise/toolkit/methods.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr double kValueOfTheStore = 6.5048;  // Of gas_storage.toml, from a fine grid.

std::atomic<double> seconds_so_far;
std::atomic<double> seconds_per_call;
double slow_from;  // From then on, a call takes five times as long.

class TimedAsset final : public Asset {
 public:
  explicit TimedAsset(const std::shared_ptr<const Component>& asset)
      : asset_(std::static_pointer_cast<const Asset>(asset)) {}
  [[nodiscard]] const void* capability(std::string_view name) const override {
    return asset_->capability(name);
  }
  [[nodiscard]] std::vector<std::string> mode_names() const override {
    return asset_->mode_names();
  }
  [[nodiscard]] std::vector<std::string> action_names() const override {
    return asset_->action_names();
  }
  [[nodiscard]] int initial_mode() const override { return asset_->initial_mode(); }
  [[nodiscard]] int payoff_count() const override { return asset_->payoff_count(); }
  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    return asset_->actions(stage);
  }
  void payoffs(int stage, Rows<const double> spots, Rows<double> out) const override {
    const bool is_slow = seconds_so_far > slow_from;
    seconds_so_far += (is_slow ? 5 : 1) * seconds_per_call;
    asset_->payoffs(stage, spots, out);
  }

 private:
  std::shared_ptr<const Asset> asset_;
};

/// What an outside method does before it gives the zero penalty.
std::function<void(int training_paths, Context& context)> outside_work;

class OutsideMethod final : public Method {
 public:
  explicit OutsideMethod(const Setup& setup)
      : paths_(any_problem(setup).simulation.training_paths) {}
  [[nodiscard]] Fit fit(Context& context) const override {
    outside_work(paths_, context);
    const auto zero = std::make_shared<NoPenalty>();
    return {.values = zero, .penalty = zero, .diagnostics = {{"paths", 1.0 * paths_}}};
  }

 private:
  int paths_;
};

void spend(int seconds, Context& context) {
  context.parallel_for(10 * seconds, [](int /*task*/) { seconds_so_far += 0.1; });
}

class UnderATimeLimit : public testing::Test {
 protected:
  UnderATimeLimit() { slow_from = HUGE_VAL; }

  /// The method "outside" is an OutsideMethod. An infinite `limit` is left out.
  Evaluation run(const std::string& method, double limit, double call_seconds,
                 std::vector<std::string> more = {}, const char* file = "gas_storage.toml") {
    more.insert(more.begin(),
                {"simulation={accuracy=1e-7, training_paths='unset', evaluation_paths='unset'}",
                 "methods={}", "methods.m.plugin=" + (method == "outside" ? "hindsight" : method)});
    if (std::isfinite(limit)) {
      more.push_back("simulation.time_limit=" + std::to_string(limit));
    }
    controller_.reset();
    settings_ = Experiment({.file = experiment(file), .assignments = more}).run(0, registry_);
    const std::shared_ptr<WiredRun> wired = wire(settings_, registry_);
    wired->asset.component = std::make_shared<TimedAsset>(wired->asset.component);
    if (method == "outside") {
      wired->methods[0].parts[0].plugin = &outside_;
    }
    const std::shared_ptr<WiredRun> timed =
        rewire(*wired, 0, settings_, wired->methods[0].parts[0].options);
    timed->settings = wired->settings;
    seconds_so_far = 0;
    seconds_per_call = call_seconds;
    plugin_.emplace(settings_, timed, 0, 1);
    valuation_ = plugin_->valuation_settings();
    controller_.emplace(*plugin_, valuation_, Monitor(), [] { return seconds_so_far.load(); });
    return controller_->run();
  }

  [[nodiscard]] const FittedMethod& fitted() const { return *controller_->fitter().current(); }
  [[nodiscard]] std::vector<TracePoint> trace(const Evaluation& result) const {
    return controller_->fitter().trace().ending_with(
        {controller_->fitter().fit_seconds(), result, {}});
  }
  [[nodiscard]] const Value& cuts() const { return controller_->cuts(); }
  [[nodiscard]] Stop stop() const { return controller_->record()->stop; }
  [[nodiscard]] int training_paths() const {
    return fitted().built->problem().simulation.training_paths;
  }

 private:
  Registry registry_{plugin_search_path({})};
  Plugin outside_{.create = [](const pathwise::Setup& setup) -> std::unique_ptr<Component> {
    return std::make_unique<OutsideMethod>(setup);
  }};
  RunSettings settings_;
  std::optional<MethodPlugin> plugin_;
  ValuationSettings valuation_;
  std::optional<AccuracyController> controller_;
};

void expect_within(double limit) { EXPECT_LE(seconds_so_far, 1.5 * limit + 1); }

void expect_to_hold_the_value(const Evaluation& result) {
  ASSERT_TRUE(result.lower || result.dual) << result.withheld.value_or("");
  if (result.lower) {
    EXPECT_LE(result.lower->mean - 4 * result.lower->se, kValueOfTheStore + 5e-5);
  }
  if (result.dual) {
    EXPECT_GE(result.dual->mean + 4 * result.dual->se, kValueOfTheStore - 5e-5);
  }
}

// The limit is that of 2,000 calls. On its default paths, each method takes 10,000 or more.
TEST_F(UnderATimeLimit, EveryBuiltInMethodGivesValidBoundsInTime) {
  for (const std::string method : {"adaptive_lsm", "nested_lsm", "lsm", "po_smooth", "po_cbcd",
                                   "static", "rolling_intrinsic", "hindsight"}) {
    SCOPED_TRACE(method);
    std::vector<std::string> settings;
    if (method == "nested_lsm") {
      settings.emplace_back("methods.m.inner_samples=2");
    }
    expect_to_hold_the_value(run(method, 10, 0.005, settings));
    expect_within(10);
  }
}

TEST_F(UnderATimeLimit, WithoutAnAccuracyTheSizesAreCutOnlyIfTheyMustBe) {
  const std::vector<std::string> sizes{
      "simulation={accuracy='unset', training_paths=4096, evaluation_paths=4096}"};
  const Evaluation unlimited = run("lsm", HUGE_VAL, 0.005, sizes);
  EXPECT_EQ(run("lsm", 1000, 0.005, sizes).dual->mean, unlimited.dual->mean);
  EXPECT_THAT(fitted().warnings, testing::IsEmpty());

  expect_to_hold_the_value(run("lsm", 3, 0.005, sizes));
  expect_within(3);
  EXPECT_THAT(fitted().warnings, Contains(HasSubstr("and not for 4096")));
  EXPECT_EQ(cuts()["simulation.training_paths"].integer, training_paths());
}

TEST_F(UnderATimeLimit, WithoutAnAccuracyIterationsGetMostOfTheBudgetAndCheckpointsNone) {
  outside_work = [](int /*paths*/, Context& context) {
    while_time_lasts(context, [&] {
      for (int iteration = 0; iteration < 1000; ++iteration) {
        spend(1, context);
        offer_checkpoint(context, [] {
          seconds_so_far += 50;
          return Fit{.penalty = std::make_shared<NoPenalty>()};
        });
      }
    });
  };
  const Evaluation result =
      run("outside", 100, 1e-5,
          {"simulation={accuracy='unset', training_paths=512, evaluation_paths=256}",
           "simulation.checkpoints=[29.5, 9.5, 9.7, 500]"});
  const std::vector<TracePoint> points = trace(result);
  ASSERT_EQ(points.size(), 3U);
  EXPECT_NEAR(points[0].seconds, 10, 0.4);
  EXPECT_NEAR(points[1].seconds, 30, 0.4);
  EXPECT_NEAR(points[2].seconds, 85, 2);
  EXPECT_EQ(points[0].dual->mean, result.dual->mean);  // The same penalty, on the same paths.
  EXPECT_FALSE(points[0].lower);
}

TEST_F(UnderATimeLimit, CheckpointsFollowEachIterativeMethodAndChangeNoResult) {
  for (const std::string method : {"po_smooth", "po_cbcd", "lsm"}) {
    SCOPED_TRACE(method);
    std::vector<std::string> settings{
        "simulation={accuracy='unset', stages=5, training_paths=256, evaluation_paths=256}"};
    const Evaluation plain = run(method, HUGE_VAL, 1, settings, "plant_one_factor.toml");
    EXPECT_THAT(trace(plain), testing::IsEmpty());
    settings.emplace_back("simulation.checkpoints=[1, 200, 400]");
    const Evaluation result = run(method, HUGE_VAL, 1, settings, "plant_one_factor.toml");
    EXPECT_EQ(result.dual->mean, plain.dual->mean);
    EXPECT_EQ(result.lower->mean, plain.lower->mean);
    const std::vector<TracePoint> points = trace(result);
    ASSERT_EQ(points.size(), method == "lsm" ? 1U : 4U);
    EXPECT_GE(points.front().objective, points[points.size() / 2].objective);
  }
}

TEST_F(UnderATimeLimit, AFaultyCheckpointCostsOnlyItsPoint) {
  outside_work = [](int /*paths*/, Context& context) {
    spend(2, context);
    offer_checkpoint(context, [] { return Fit(); });
  };
  const Evaluation result =
      run("outside", HUGE_VAL, 0,
          {"simulation={accuracy='unset', evaluation_paths=256, checkpoints=[1]}"});
  EXPECT_EQ(trace(result).size(), 1U);
  EXPECT_THAT(fitted().warnings, Contains(HasSubstr("a checkpoint has no bounds")));
}

TEST_F(UnderATimeLimit, ASampleThatOverrunsGivesWayToTheSmallest) {
  outside_work = [](int /*paths*/, Context& /*context*/) {};
  slow_from = 1;
  const Evaluation result =
      run("outside", 10, 0.001, {"simulation={training_paths=256, evaluation_paths=1000000}"});
  expect_to_hold_the_value(result);
  expect_within(10);
  EXPECT_GT(seconds_so_far, 10);
  EXPECT_EQ(result.ordinary_paths + result.tail_paths, kSmallestSample);
}

TEST_F(UnderATimeLimit, AnIterativeFitKeepsAllItsPathsAndStopsEarly) {
  const Evaluation result = run("po_cbcd", 10, 0.002, {"simulation.training_paths=1024"});
  expect_to_hold_the_value(result);
  expect_within(10);
  EXPECT_EQ(training_paths(), 1024);
  EXPECT_EQ(std::get<std::string>(fitted().fit.diagnostics.at("stop_reason")), "time limit");
  EXPECT_GT(std::get<double>(fitted().fit.diagnostics.at("gain_of_smoothing")), 0);
  EXPECT_EQ(stop(), Stop::time_limit);
}

TEST_F(UnderATimeLimit, GivenPathsAreCutAndThatIsSaid) {
  expect_to_hold_the_value(
      run("lsm", 10, 0.01, {"simulation={training_paths=20000, evaluation_paths=50000}"}));
  expect_within(10);
  EXPECT_EQ(stop(), Stop::time_limit);
  EXPECT_THAT(fitted().warnings, Contains(HasSubstr("left time for simulation.training_paths =")));
  EXPECT_THAT(fitted().warnings, Contains(HasSubstr("and not for 50000")));
}

TEST_F(UnderATimeLimit, AmpleTimeChangesNoNumber) {
  const Evaluation unlimited = run("adaptive_lsm", HUGE_VAL, 0.01, {"simulation.accuracy=0.001"});
  const Evaluation limited = run("adaptive_lsm", 1e6, 0.01, {"simulation.accuracy=0.001"});
  EXPECT_EQ(stop(), Stop::accuracy);
  EXPECT_EQ(limited.lower->mean, unlimited.lower->mean);
  EXPECT_EQ(limited.dual->se, unlimited.dual->se);
}

// One batch of it takes 20,000 calls.
TEST_F(UnderATimeLimit, ALongHorizonThatCannotBeMeasuredIsRefusedAtOnce) {
  EXPECT_THAT(
      [&] { run("rolling_intrinsic", 100, 0.05, {"simulation.stages=200"}, "bermudan_put.toml"); },
      ThrowsMessage<std::runtime_error>(HasSubstr("Raise simulation.time_limit")));
  EXPECT_LT(seconds_so_far, 25);
}

TEST_F(UnderATimeLimit, AnOutsideMethodGetsAsManyPathsAsItHasTimeFor) {
  outside_work = [](int paths, Context& context) { spend(paths / 256, context); };
  expect_to_hold_the_value(run("outside", 20, 0.01));
  expect_within(20);
  EXPECT_EQ(training_paths(), 2048);
}

TEST_F(UnderATimeLimit, AFitThatOverrunsItsForecastGivesWayToTheOneBefore) {
  outside_work = [](int paths, Context& context) { spend(paths > 256 ? 1000 : 0, context); };
  expect_to_hold_the_value(run("outside", 10, 0.01));
  expect_within(10);
  EXPECT_EQ(training_paths(), 256);
  EXPECT_EQ(stop(), Stop::time_limit);
}

TEST_F(UnderATimeLimit, AFitThatNoSizeShortensIsStoppedAndNamesTheKey) {
  outside_work = [](int /*paths*/, Context& context) { spend(1000, context); };
  EXPECT_THAT([&] { run("outside", 10, 0.01); },
              ThrowsMessage<std::runtime_error>(HasSubstr("Raise simulation.time_limit")));
  expect_within(10);
}

TEST_F(UnderATimeLimit, AFitWhoseProgressIsHopelessIsRefusedAtOnce) {
  outside_work = [](int /*paths*/, Context& context) {
    for (int step = 0; step < 10'000; ++step) {
      context.progress("working", step / 1e4);
      seconds_so_far += 0.1;
    }
  };
  EXPECT_THROW(run("outside", 100, 0.01), std::runtime_error);
  EXPECT_LT(seconds_so_far, 2);
}

TEST_F(UnderATimeLimit, WhatFollowsTheBoundsIsStoppedToo) {
  expect_to_hold_the_value(run("lsm", 10, 0.01));
  EXPECT_FALSE(fitted().context->interrupted());
  EXPECT_THROW(spend(1000, *fitted().context), Interrupted);
  expect_within(10);
}

}  // namespace
}  // namespace pathwise::test
