// Both bounds on paths that no price model has made: the framework asks only the PathSource.
#include <gmock/gmock.h>

#include <algorithm>
#include <array>

#include "bounds/paths/context.hpp"
#include "model.hpp"
#include "pathwise/toolkit/methods.hpp"

namespace pathwise::test {
namespace {

// A stock stands at 36, and is then at 30 or at 42 with equal chances.
constexpr std::array<std::array<double, 2>, 2> kScenarios = {{{36, 30}, {36, 42}}};

class ScenarioReader final : public PathReader {
 public:
  BatchWeights start(int /*batch*/) override {
    BatchWeights weights;
    weights.of_pair.fill(1);
    return weights;
  }
  Curves at(int stage) override {
    for (int path = 0; path < kBatch; ++path) {
      spots_[0][path] = kScenarios[path / 2 % 2][stage];
    }
    return {stage, 1, spots_};
  }

 private:
  Matrix spots_{1, kBatch};
};

class ScenarioSample final : public EvaluationSample {
 public:
  explicit ScenarioSample(int paths) : paths_(paths) {}
  [[nodiscard]] int ordinary_paths() const override { return paths_; }
  [[nodiscard]] std::unique_ptr<PathReader> read(const Graph& /*graph*/,
                                                 int /*maturities*/) const override {
    return std::make_unique<ScenarioReader>();
  }

 private:
  int paths_;
};

class Scenarios final : public PathSource {
 public:
  using PathSource::PathSource;
  [[nodiscard]] PathFeatures features() const override { return {}; }
  [[nodiscard]] std::unique_ptr<const Paths> stored_paths(Sample /*sample*/, int /*count*/,
                                                          int /*maturities*/,
                                                          Context& /*context*/) const override {
    throw std::logic_error("this test fits nothing");
  }
  [[nodiscard]] std::unique_ptr<PathReader> trial_paths(std::uint64_t /*seed*/,
                                                        int /*maturities*/) const override {
    return std::make_unique<ScenarioReader>();
  }
  [[nodiscard]] std::unique_ptr<const EvaluationSample> evaluation_sample(
      const SampleRequest& request) const override {
    return std::make_unique<ScenarioSample>(request.paths);
  }
};

class NeedsInnerSamples final : public ValueFunction {
 public:
  [[nodiscard]] int maturities() const override { return 1; }
  void expected(int /*stage*/, std::span<const int> /*modes*/, const Curves& /*curves*/,
                Rows<double> out) const override {
    std::ranges::fill(out.all(), 0.0);
  }
  [[nodiscard]] const void* capability(std::string_view name) const override {
    static constexpr InnerSamples kInner{8};
    return name == InnerSamples::kName ? &kInner : nullptr;
  }
};

class PutOnScenarios : public testing::Test {
 protected:
  Evaluation evaluate(const std::shared_ptr<const ValueFunction>& values) {
    Scenarios source(model_.problem());
    const auto context = make_context(source, 1, {});
    return Evaluator(source, {.values = values, .penalty = values}, 1, *context).measure(1, 1024);
  }

 private:
  Model model_{"bermudan_put.toml",
               {"simulation.stages=2", "asset.first_exercise_stage=0", "prices.interest_rate=0",
                "prices.curves.stock=[36, 36]"}};
};

// Acting greedily on zero values, the holder takes 4 at once. With foresight, she waits for 10 on
// half of the paths.
TEST_F(PutOnScenarios, HasTheBoundsThatTheScenariosGiveAndNoDeltas) {
  const Evaluation result = evaluate(std::make_shared<NoPenalty>());
  ASSERT_TRUE(result.lower && result.dual) << result.withheld.value_or("");
  EXPECT_DOUBLE_EQ(result.lower->mean, 4);
  EXPECT_DOUBLE_EQ(result.dual->mean, (10 + 4) / 2.0);
  EXPECT_GT(result.dual->se, 0);
  EXPECT_EQ(result.tail_paths, 0);
  EXPECT_THAT(result.behaviour->deltas, testing::IsEmpty());
}

TEST_F(PutOnScenarios, RefusesAFitThatNeedsInnerSamples) {
  EXPECT_THAT(
      [&] { evaluate(std::make_shared<NeedsInnerSamples>()); },
      testing::ThrowsMessage<std::runtime_error>(testing::HasSubstr("needs inner samples")));
}

TEST(Curves, GiveOutNoPriceThatTheyDoNotHold) {
  const Matrix storage(6, kBatch);
  const Curves curves(5, 2, storage.view().slice(0, 4));
  EXPECT_EQ(curves.forward(1, 6).data(), storage[3].data());
  EXPECT_THROW(std::ignore = curves.forward(0, 7), OutsideCurves);
  EXPECT_THROW(std::ignore = curves.forwards(4), OutsideCurves);
  EXPECT_THROW(std::ignore = curves.forward(2, 5), std::out_of_range);
  EXPECT_THROW(curves.prices()[4], std::out_of_range);
  EXPECT_THROW(curves.spots()[-1], std::out_of_range);
  EXPECT_THROW(std::ignore = curves.prices().slice(3, 2), std::out_of_range);
}

}  // namespace
}  // namespace pathwise::test
