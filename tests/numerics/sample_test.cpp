// The evaluation sample: its weights, its standard errors, and the curves that it streams.
#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <random>

#include "bounds/paths/weighted_mean.hpp"
#include "bounds/simulation/importance_sample.hpp"
#include "bounds/simulation/simulator.hpp"
#include "model.hpp"

namespace pathwise::test {
namespace {

// Half of the mean lies eight standard deviations out, where no ordinary path goes.
TEST(ImportanceSample, FindsTheMeanOfASquaredPriceAtEveryStageWithOrWithoutLoadings) {
  const Model model("bermudan_put.toml", {"simulation={stages=17, stages_per_year=1}",
                                          "prices.volatility.stock.long=1"});
  const Opaque opaque(*model.problem().prices);
  for (const PriceModel* prices :
       {model.problem().prices, static_cast<const PriceModel*>(&opaque)}) {
    Problem problem = model.problem();
    problem.prices = prices;
    const ImportanceSample sample(problem, 1, 150'000);
    Matrix normals(shock_rows(problem), kBatch);
    CurveStream stream(problem, 1);
    std::vector<WeightedMean> means(17);
    for (int batch = 0; batch < sample.batches(); ++batch) {
      const BatchWeights weights = sample.draw(batch, normals);
      stream.start(normals);
      for (int stage = 1; stage < 17; ++stage) {
        std::array<double, kBatch> ratios{};
        std::ranges::transform(stream.at(stage).spots()[0], ratios.begin(), [&](double spot) {
          return std::pow(spot / prices->initial_forward(0, stage), 2) / std::exp(stage);
        });
        means[stage].add(ratios, weights);
      }
    }
    for (int stage = 1; stage < 17; ++stage) {
      const Estimate estimate = means[stage].estimate();
      EXPECT_NEAR(estimate.mean, 1, 4 * estimate.se) << "at stage " << stage;
      EXPECT_LT(estimate.se, 0.25) << "at stage " << stage;
    }
  }
}

TEST(ImportanceSample, WithinABudgetHasAmpleTailPathsOrRoomForThem) {
  const Model model("gas_storage.toml", {});
  const ImportanceSample prototype(model.problem(), 1, 64);
  for (const int paths : {1024, 5000, 40'000, 300'000}) {
    for (int budget = 9000; budget < 1'000'000; budget += budget / 4) {
      SCOPED_TRACE(testing::Message() << paths << " paths within " << budget);
      const ImportanceSample sample =
          prototype.redrawn({.paths = paths, .most_paths = 1.0 * budget});
      const auto second = sample.with_more_tail_paths();
      EXPECT_LE(sample.ordinary_paths() + sample.tail_paths() +
                    (second ? second->ordinary_paths() + second->tail_paths() : 0),
                budget);
      EXPECT_GE(sample.ordinary_paths(), std::min(paths, budget / 2));
    }
  }
}

TEST(ImportanceSample, InSeveralDimensionsKeepsTheMeansOfAllShocks) {
  const Model model("ethanol_jan.toml", {"simulation.stages=5"});
  const auto deeper = ImportanceSample(model.problem(), 1, 64).with_more_tail_paths();
  ASSERT_NE(deeper, nullptr);
  const auto& sample = static_cast<const ImportanceSample&>(*deeper);
  Matrix normals(shock_rows(model.problem()), kBatch);
  std::vector<WeightedMean> variances(normals.rows());
  double total = 0;
  for (int batch = 0; batch < sample.batches(); ++batch) {
    const BatchWeights weights = sample.draw(batch, normals);
    total += 2 * std::reduce(weights.of_pair.begin(), weights.of_pair.end());
    for (int row = 0; row < normals.rows(); ++row) {
      std::ranges::transform(normals[row], normals[row].begin(), [](double z) { return z * z; });
      variances[row].add(normals[row], weights);
    }
  }
  EXPECT_NEAR(total / (64 + sample.tail_paths()), 1, 0.04);
  for (const WeightedMean& variance : variances) {
    EXPECT_NEAR(variance.estimate().mean, 1, 4 * variance.estimate().se);
    EXPECT_LT(variance.estimate().se, 0.04);
  }
}

TEST(WeightedMean, MergedPartsAgreeWithTheFormulaOnAllPairs) {
  std::mt19937 random(1);
  std::lognormal_distribution<double> draw;
  WeightedMean merged;
  std::vector<std::pair<double, double>> pairs;  // Each a weight and a value.
  for (int batch = 0; batch < 5; ++batch) {
    BatchWeights weights{.paths = kBatch - 2 * batch};
    std::array<double, kBatch> values{};
    for (int pair = 0; pair < weights.paths / 2; ++pair) {
      const auto [weight, value] = pairs.emplace_back(draw(random), 1e6 + draw(random));
      weights.of_pair[pair] = weight;
      values[2 * pair] = value - 3;
      values[2 * pair + 1] = value + 3;
    }
    WeightedMean part;
    part.add(values, weights);
    merged.merge(part);
  }
  const auto sum = [&](int weight_power, double centre, int power) {
    double total = 0;
    for (const auto& [weight, value] : pairs) {
      total += std::pow(weight, weight_power) * std::pow(value - centre, power);
    }
    return total;
  };
  const double mean = sum(1, 0, 1) / sum(1, 0, 0);
  const double squares = sum(2, mean, 2);
  EXPECT_NEAR(merged.estimate().mean, mean, 1e-8);
  EXPECT_NEAR(merged.estimate().se,
              std::sqrt(squares + 9 * sum(4, mean, 4) / squares) / sum(1, 0, 0), 1e-8);
}

TEST(CurveStream, InStretchesGivesTheCurvesOfOneSimulation) {
  constexpr int kStages = 300;
  const Model model("gas_storage.toml", {set("simulation.stages", kStages), "prices.curves.gas=3"});
  const Problem& problem = model.problem();
  Simulator simulator(problem, 1, Stream::training, kStages);
  std::vector<double> whole(simulator.batch_size());
  simulator.simulate(0, whole);
  ASSERT_GT(whole.size() * sizeof(double), CurveStream::memory_bytes(problem));

  Matrix normals(shock_rows(problem), kBatch);
  draw_normals(1, Stream::training, 0, normals);
  CurveStream stream(problem, kStages);
  stream.start(normals);
  for (int stage = 0; stage < kStages; ++stage) {
    ASSERT_TRUE(std::ranges::equal(stream.at(stage).prices().all(),
                                   simulator.curves(whole, stage).prices().all()))
        << "at stage " << stage;
  }
}

}  // namespace
}  // namespace pathwise::test
