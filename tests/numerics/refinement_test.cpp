// Refinement of hinges, on a target whose own hinge is known.
#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "bounds/simulation/simulator.hpp"
#include "model.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/ridges.hpp"

namespace pathwise::test {
namespace {

TEST(Refinement, FindsTheHingeThatTheTargetIsMadeOf) {
  constexpr int kStage = 3;
  const Model model("generator.toml", {"simulation.stages=6", "prices.curves.power=50"});
  const MarketState state(model.problem());
  ASSERT_EQ(state.dimension(kStage), 2);
  const Ridge constant{.scale = {0, 0}};
  const Ridge truth{{0.1, -0.05}, {0.6, 0.8}, -0.4, 0.3};
  const RidgeSet target(state, kStage, {&truth, 1}, 0);

  std::vector<Matrix> states(16, Matrix(2, kBatch));
  const std::vector<double> weights(kBatch, 1);
  std::vector<KnownValues> sample;
  for (int batch = 0; batch < count_of(states); ++batch) {
    draw_normals(1, Stream::training, batch * kBatch, states[batch]);
    sample.push_back({states[batch], Matrix(1, kBatch), weights});
    target.evaluate(states[batch], 0, sample.back().targets);
    scale_by(sample.back().targets.all(), 700);
  }
  const std::vector<Ridge> found = refine(state, kStage, {constant, {{0, 0}, {0.8, 0.6}, 0, 0.5}},
                                          sample, {.radius = 5}, 80, model.context());
  ASSERT_EQ(found.size(), 2U);
  for (const int variable : {0, 1}) {
    EXPECT_NEAR(found[1].scale[variable], truth.scale[variable], 1e-3);
    EXPECT_NEAR(found[1].normal[variable], truth.normal[variable], 1e-3);
  }
  EXPECT_NEAR(found[1].shift, truth.shift, 1e-3);
  EXPECT_NEAR(found[1].width, truth.width, 1e-3);
}

}  // namespace
}  // namespace pathwise::test
