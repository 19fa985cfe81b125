// The slips that a researcher makes with the toolkit get a message, and never a quiet wrong fit.
#include <gmock/gmock.h>

#include "model.hpp"
#include "pathwise/toolkit/assets.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise::test {
namespace {

auto says(const char* text) {
  return testing::ThrowsMessage<std::exception>(testing::HasSubstr(text));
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
