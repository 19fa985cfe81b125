// What a researcher changes with the toolkit takes effect, and slips get a message.
#include <gmock/gmock.h>

#include <atomic>
#include <chrono>
#include <thread>

#include "bounds/paths/context.hpp"
#include "model.hpp"
#include "pathwise/toolkit/assets.hpp"
#include "pathwise/toolkit/curves.hpp"
#include "pathwise/toolkit/regression.hpp"
#include "support/runexp.hpp"

namespace pathwise::test {
namespace {

auto says(const char* text) {
  return testing::ThrowsMessage<std::exception>(testing::HasSubstr(text));
}

class LsmVariant : public testing::Test {
 protected:
  std::shared_ptr<LinearValues> fit(int paths, const LsmSteps& steps = {}) {
    const int maturities = maturities_for(model.problem(), *basis);
    return fit_lsm(graph, basis, *model.context().simulate(Sample::training, paths, maturities),
                   model.context(), steps);
  }

  const Model model{"bermudan_put.toml",
                    {"simulation.stages=5", "methods.lsm={plugin=\"lsm\", basis={maturities=1}}"}};
  const Graph graph{model.problem()};
  const std::shared_ptr<const Basis> basis = model.basis("lsm");
};

TEST_F(LsmVariant, PathsWithoutWeightAreAsIfAbsent) {
  const auto first_batch = fit(5 * kBatch, {.adjust = [](const Curves&, const SampleBatch& batch) {
                                 scale_by(batch.weights, batch.batch == 0 ? 3 : 0);
                               }});
  const auto expected = fit(kBatch);
  ASSERT_GT(std::abs(expected->weights(1)[0][0] - fit(5 * kBatch)->weights(1)[0][0]), 0.1);
  for (int stage = 1; stage < graph.stages(); ++stage) {
    const std::span<const double> weights = expected->weights(stage).all();
    for (int k = 0; k < count_of(weights); ++k) {
      EXPECT_NEAR(first_batch->weights(stage).all()[k], weights[k], 1e-6 * std::abs(weights[k]));
    }
  }
}

// If all that follows is worth 1,000, no path exercises a put that pays at most 40.
TEST_F(LsmVariant, EarlierStagesBuildOnTheWeightsThatItGives) {
  const auto values = fit(kBatch, {.solve = [](int stage, const SampleMoments& moments) {
                            if (stage < 4) {
                              return regress(moments);
                            }
                            Matrix weights(moments.cross.rows(), moments.cross.columns());
                            weights[0][0] = 1000;
                            return weights;
                          }});
  EXPECT_NEAR(values->weights(1)[0][0], 1000 * std::exp(-0.06 * 3 / 50), 1e-6);
}

TEST(Toolkit, OfSeveralTasksThatFailTheLowestIsReported) {
  const Model model("plant_one_factor.toml", {});
  std::atomic<bool> has_failed = false;
  const auto task = [&](int index) {
    // The lowest fails last. It does not wait for ever, since no other thread need come.
    for (int wait = 0; index == 1 && !has_failed && wait < 200; ++wait) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    if (index == 1) {
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    if (index > 0) {
      has_failed = true;
      throw std::runtime_error("task " + std::to_string(index) + " failed");
    }
  };
  for (const int threads : {2, 4}) {
    has_failed = false;
    const auto paths = simulated_paths(model.problem(), 1);
    const auto context = make_context(*paths, threads, {});
    EXPECT_THAT([&] { context->parallel_for(8, task); }, says("task 1 failed"));
  }
}

TEST(Toolkit, AFitOfTheWrongShapeIsRefused) {
  const Model model("plant_one_factor.toml", {"simulation.stages=5", "methods.lsm.plugin=lsm",
                                              "methods.lsm.basis.maturities=1"});
  const Graph graph(model.problem());
  const auto basis = model.basis("lsm");
  const auto spots = model.context().simulate(Sample::training, 64, 1);
  EXPECT_THAT([&] { fit_lsm(graph, basis, *spots, model.context()); }, says("too few maturities"));

  const auto paths =
      model.context().simulate(Sample::training, 64, maturities_for(model.problem(), *basis));
  const auto values = fit_lsm(graph, basis, *paths, model.context());
  const auto step_back = [&](int rows) {
    Matrix out(rows, kBatch);
    bellman_values(graph, *values, paths->curves(0, 1), *PathwiseDp::make(graph), out);
  };
  const int nodes = count_of(graph.stage(1).free_nodes);
  EXPECT_NO_THROW(step_back(nodes));
  EXPECT_THAT([&] { step_back(nodes + 1); }, says("a row per free node"));
  values->weights(2) = Matrix(values->weights(2).rows(), 1);
  EXPECT_THAT([&] { step_back(nodes); }, says("a column per function"));
}

TEST(Toolkit, ADynamicProgramRefusesRowsOfTheWrongShape) {
  for (const char* file : {"plant_one_factor.toml", "swing_take_or_pay.toml"}) {
    const Model model(file, {});
    const Graph graph(model.problem());
    const auto program = PathwiseDp::make(graph);
    Matrix wrong(graph.landing_count() + count_of(graph.nodes()), kBatch);
    Matrix narrow(graph.landing_count(), 1);
    Matrix flows;
    EXPECT_THAT([&] { program->set_payoffs(0, wrong); }, says("per commodity"));
    EXPECT_THAT([&] { program->solve(wrong); }, says("per landing"));
    EXPECT_THAT([&] { program->solve(narrow); }, says("per landing"));
    EXPECT_THAT([&] { program->solve({}, wrong); }, says("per node"));
    EXPECT_THAT([&] { program->solve_smoothed(wrong, 1, flows); }, says("per landing"));
    EXPECT_THAT([&] { program->solve_smoothed({}, 0, flows); }, says("must be positive"));
    EXPECT_THAT([&] { program->plan(1, wrong); }, says("per estimate"));
    program->solve_smoothed({}, 1, flows);
    EXPECT_EQ(flows.rows(), graph.landing_count());
  }
}

TEST(Toolkit, WhatWasWrittenForListedActionsIsRefusedOnAnInventory) {
  struct Silent final : Policy {
    [[nodiscard]] int maturities() const override { return 1; }
    void action_values(const Curves& /*curves*/, Rows<double> /*out*/) const override {}
  };
  const Model model("swing_take_or_pay.toml", {"simulation.evaluation_paths=64"});

  EXPECT_THAT([&] { return model.evaluate({.policy = std::make_shared<Silent>()}); },
              says("left a row unwritten"));
}

TEST(Toolkit, PathsThatWereNotSimulatedCannotBeRead) {
  const Model model("plant_one_factor.toml", {"simulation.stages=5"});
  const auto paths = model.context().simulate(Sample::training, kBatch + 2, 1);
  EXPECT_EQ(paths->curves(1, 4).stage(), 4);
  EXPECT_THAT([&] { return paths->curves(2, 4); }, says("have 2 batches and 5 stages"));
  EXPECT_THAT([&] { return paths->curves(1, 5); }, says("batch 1 at stage 5"));
}

TEST(Toolkit, AModelOfAnyClassCanReadAFileOfCurves) {
  struct Given final : pathwise::Setup {
    Value table;
    Simulation horizon{.stages = 3, .stages_per_year = 12};

    [[nodiscard]] const Value& options() const override { return table; }
    [[nodiscard]] const Simulation& simulation() const override { return horizon; }
    [[nodiscard]] const PriceModel& prices() const override { throw std::logic_error("none"); }
    [[nodiscard]] const Problem& problem() const override { throw std::logic_error("none"); }
    [[nodiscard]] std::shared_ptr<const Basis> basis(std::string_view) const override { return {}; }
    [[nodiscard]] std::shared_ptr<const LpBackend> lp(std::string_view) const override {
      return {};
    }
    void warn(std::string_view message) const override { ADD_FAILURE() << message; }
  } setup;
  const TempFolder folder;
  const std::string file = folder.write("c.csv", "Month,Gas\n2025-03,7\n2025-02,-2\n2025-04,5\n");
  setup.table = table_value("", {text_value("curves", file), text_value("curve_shape", "flat"),
                                 number_value("interest_rate", 0.12)});
  const ForwardCurves curves = read_curves(setup, {"gas"}, Signs::any);
  EXPECT_THAT(curves.prices[0], testing::ElementsAre(-2, 7, 5));
  EXPECT_DOUBLE_EQ(curves.discount[2], std::exp(-0.02));
  EXPECT_EQ(curves.first_month, 2);
  EXPECT_THAT([&] { read_curves(setup, {"gas"}); }, says("needs a positive price"));
}

TEST(Toolkit, SelectionNeedsTheConstant) {
  SampleMoments moments{{2, 3}, {1}, Matrix(2, 2), Matrix(1, 2)};
  moments.covariance[1][1] = moments.cross[0][1] = 1;
  EXPECT_THAT(select_functions(moments, 2), testing::ElementsAre(0, 1));
  moments.covariance[0][0] = 1;
  EXPECT_THAT([&] { select_functions(moments, 2); }, says("needs the constant"));
}

TEST(Toolkit, WeightsThatMakeNoSampleAreRefused) {
  const Model model("plant_one_factor.toml", {});
  const auto estimate = [&](double weight) {
    MomentEstimator(model.context()).estimate(64, 1, 0, [&](const SampleBatch& batch) {
      std::ranges::fill(batch.functions[0], 1.0);
      scale_by(batch.weights, weight);
    });
  };
  EXPECT_THAT([&] { estimate(0); }, says("no path with any weight"));
  EXPECT_THAT([&] { estimate(-1); }, says("negative weight"));
}

TEST(Toolkit, ALimitNeedsNoSettingAndADateNeedsACalendar) {
  struct Tank final : Inventory {
    [[nodiscard]] std::string inventory_name() const override { return "level"; }
    [[nodiscard]] double initial_inventory() const override { return 0; }
    [[nodiscard]] InventoryTerms terms(int /*stage*/) const override {
      return {.most = {{0, 2}}, .ceiling = 3};
    }
  };
  const Horizon horizon({.stages = 2, .stages_per_year = 12}, nullptr);
  const auto check = [&](double first_floor) {
    check_feasible(Tank(), {{{first_floor}, {1}}, {{3}, {3}}}, horizon, {});
  };
  EXPECT_NO_THROW(check(2));
  EXPECT_THAT([&] { check(2.5); }, says("the asset's own limit cannot be met at stage 0"));
  EXPECT_THAT([&] { check_feasible(Tank(), {}, horizon, {}); }, says("for each stage"));
  EXPECT_THAT([&] { return horizon.date(0); }, says("simulation.start"));
}

}  // namespace
}  // namespace pathwise::test
