// The vector kernels and the regression, against plain arithmetic.
#include "state/space/arc_kernels.hpp"

#include <gtest/gtest.h>
#include <hwy/highway.h>

#include <cmath>
#include <numbers>
#include <random>

#include "base/algebra/moments.hpp"
#include "bounds/simulation/simulator.hpp"
#include "model.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/po.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise::test {
namespace {

Matrix random_matrix(int rows, int columns, std::mt19937& random, double reach = 1) {
  Matrix matrix(rows, columns);
  for (double& value : matrix.all()) {
    value = std::uniform_real_distribution(-reach, reach)(random);
  }
  return matrix;
}

// Runs once for each instruction set that this processor has.
class Kernels : public testing::TestWithParam<std::int64_t> {
 protected:
  void SetUp() override { hwy::SetSupportedTargetsForTest(GetParam()); }
  void TearDown() override { hwy::SetSupportedTargetsForTest(0); }
};
INSTANTIATE_TEST_SUITE_P(, Kernels, testing::ValuesIn(hwy::SupportedAndGeneratedTargets()),
                         [](const auto& target) { return hwy::TargetName(target.param); });

TEST_P(Kernels, SoftHingeMatchesTheNormalDistributionToOneInABillion) {
  std::mt19937 random(1);
  const Matrix positions = random_matrix(1, 100 * kBatch, random, 10);
  const std::vector<double> scales(positions.columns(), 3);
  Matrix out(1, positions.columns());
  for (const double width : {1e-4, 0.3, 1.0, 50.0}) {
    kernels::soft_hinges(scales, positions[0], {{{1, 0.25, width}}}, out[0]);
    for (int k = 0; k < out.columns(); ++k) {
      const double t = (positions[0][k] + 0.25) / width;
      const double exact = width * (t * std::erfc(-t / std::numbers::sqrt2) / 2 +
                                    std::exp(-t * t / 2) / std::sqrt(2 * std::numbers::pi));
      ASSERT_NEAR(out[0][k], 3 * exact, 1e-9 * 3 * width) << "at " << t;
    }
  }
}

TEST_P(Kernels, TheSlopeOfASoftHingeIsTheNormalDistribution) {
  std::mt19937 random(1);
  const Matrix positions = random_matrix(1, 20 * kBatch, random, 4);
  const std::vector<double> scales(positions.columns(), 3);
  Matrix out(3, positions.columns());
  kernels::soft_hinges(scales, positions[0], {{{1, 0.25, 0.5}}}, out[0]);
  kernels::soft_hinge_and_slope(scales, positions[0], {1, 0.25, 0.5}, out[1], out[2]);
  for (int k = 0; k < out.columns(); ++k) {
    const double t = (positions[0][k] + 0.25) / 0.5;
    ASSERT_NEAR(out[1][k], out[0][k], 1e-13);
    ASSERT_NEAR(out[2][k], 3 * std::erfc(-t / std::numbers::sqrt2) / 2, 3e-7) << "at " << t;
  }
}

TEST_P(Kernels, AGramMatrixOfEverySizeHasItsLowerHalfRight) {
  std::mt19937 random(4);
  for (int columns = 1; columns <= 27; ++columns) {
    const Matrix rows = random_matrix(columns + columns % 4, 2 * kBatch, random);
    const Matrix before = random_matrix(rows.rows(), columns, random);
    Matrix sums = before;
    kernels::add_gram(rows, sums);
    for (int i = 0; i < sums.rows(); ++i) {
      for (int j = 0; j <= std::min(i, columns - 1); ++j) {
        ASSERT_NEAR(sums[i][j], before[i][j] + dot(rows[i], rows[j]), 1e-12) << columns;
      }
    }
  }
}

TEST_P(Kernels, SumsOfPowersMatchPlainArithmetic) {
  std::mt19937 random(5);
  const Matrix rows = random_matrix(2, kPairs, random, 3);
  kernels::PowerSums sums;
  kernels::add_powers(rows[0], rows[1], sums);
  kernels::add_powers(rows[0], rows[1], sums);
  for (const std::span<const double> powers :
       {std::span<const double>(sums.first), {sums.second}, {sums.fourth}}) {
    for (int power = 0; power < count_of(powers); ++power) {
      double sum = 0;
      for (int k = 0; k < kPairs; ++k) {
        sum += std::pow(rows[1][k], count_of(powers) - 1) * std::pow(rows[0][k], power);
      }
      EXPECT_NEAR(powers[power], 2 * sum, 1e-9);
    }
  }
}

TEST_P(Kernels, NormalQuantilesInvertTheDistributionFromTheCentreToTheEnds) {
  std::mt19937_64 random(2);
  std::vector<std::uint64_t> shifts(20 * kBatch);
  for (int k = 0; k < count_of(shifts); ++k) {
    shifts[k] = random() >> (k % 64);
  }
  std::vector<double> low(shifts.size());
  std::vector<double> high(shifts.size());
  kernels::normal_quantiles(0, shifts, low);
  kernels::normal_quantiles(~std::uint64_t{0}, shifts, high);
  for (int k = 0; k < count_of(shifts); ++k) {
    const double fraction = (static_cast<double>(shifts[k] >> 12) + 0.5) * 0x1p-52;
    const auto chance = [](double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; };
    ASSERT_LT(chance(low[k] - 1e-8), fraction);
    ASSERT_GT(chance(low[k] + 1e-8), fraction);
    ASSERT_EQ(high[k], -low[k]);
  }
}

TEST_P(Kernels, RanksAndNormsMatchPlainArithmetic) {
  std::mt19937 random(3);
  const Matrix prices = random_matrix(13, kBatch, random);
  const Matrix terms = random_matrix(2, 13, random);
  Matrix ranked(kernels::kMaxRanks, kBatch);
  Matrix norms(3, kBatch);
  kernels::highest(prices, terms[0], terms[1], ranked);
  kernels::norms(prices, terms[0], norms);
  for (int path = 0; path < kBatch; ++path) {
    std::vector<double> sorted(prices.rows());
    double powers = 0;
    for (int row = 0; row < prices.rows(); ++row) {
      sorted[row] = terms[0][row] * prices[row][path] + terms[1][row];
      powers += std::pow(terms[0][row] * prices[row][path], 8);
    }
    std::ranges::sort(sorted, std::greater());
    for (int rank = 0; rank < ranked.rows(); ++rank) {
      ASSERT_NEAR(ranked[rank][path], sorted[rank], 1e-14);
    }
    ASSERT_NEAR(norms[2][path], std::pow(powers, 0.125), 1e-14);
  }
}

TEST_P(Kernels, AHingesFarTailIsZeroOrExact) {
  const std::vector<double> scales(kBatch, 1e90);
  const std::vector<double> positions(kBatch, -10);
  std::vector<double> out(kBatch);
  kernels::soft_hinges(scales, positions, {{{1, 0, 0.5}}}, out);
  EXPECT_EQ(out[0], 0);
  kernels::exact_soft_hinges(scales, positions, {{{1, 0, 0.5}}}, out);
  // The asymptotic series at twenty widths.
  const double tail =
      std::exp(-200) / std::sqrt(2 * std::numbers::pi) / 400 * (1 - 3 / 4e2 + 15 / 16e4);
  EXPECT_NEAR(out[0] / (1e90 * 0.5 * tail), 1, 2e-6);
}

TEST_P(Kernels, ExpAndLogAreExactToRoundingAndOverflowShows) {
  std::mt19937 random(2);
  Matrix x = random_matrix(1, 20 * kBatch, random, 300);
  Matrix powers(1, x.columns());
  Matrix logs(1, x.columns());
  kernels::lognormal(2, 1, 0.5, x[0], powers[0]);
  kernels::logarithm(powers[0], -1, logs[0]);
  for (int k = 0; k < x.columns(); ++k) {
    ASSERT_NEAR(powers[0][k] / (2 * std::exp(1 + x[0][k] / 2)), 1, 1e-13);
    ASSERT_NEAR(logs[0][k], std::log(powers[0][k]) - 1, 1e-12);
  }
  x = random_matrix(1, x.columns(), random, 699);
  kernels::lognormal(1, 0, 1, x[0], powers[0]);
  for (int k = 0; k < x.columns(); ++k) {
    ASSERT_NEAR(powers[0][k] / std::exp(x[0][k]), 1, 5e-16) << "at " << x[0][k];
  }
  x[0][0] = 1e4;
  x[0][1] = NAN;
  x[0][2] = -1e4;
  kernels::lognormal(1, 0, 1, x[0], powers[0]);
  EXPECT_FALSE(std::isfinite(powers[0][0]));
  EXPECT_FALSE(std::isfinite(powers[0][1]));
  EXPECT_NEAR(powers[0][2], 0, 1e-300);
}

TEST_P(Kernels, ProductsOfEveryShapeMatchEigen) {
  std::mt19937 random(3);
  for (int rows = 1; rows <= 13; ++rows) {
    const Matrix weights = random_matrix(rows, 14 - rows, random);
    const Matrix in = random_matrix(weights.columns(), 2 * kBatch, random);
    Matrix out = random_matrix(rows, in.columns(), random);
    Matrix sums(rows, in.rows());
    kernels::multiply(weights, in, out);
    kernels::correlate(out, in, sums);
    add_scaled(sums.all(), -1, product(out, transposed(in)).all());
    add_scaled(out.all(), -1, product(weights, in).all());
    EXPECT_LT(dot(out.all(), out.all()) + dot(sums.all(), sums.all()), 1e-22) << rows;
  }
}

TEST_P(Kernels, ThePolynomialsShortcutsMatchItsDesignMatrix) {
  std::mt19937 random(5);
  const Matrix prices = random_matrix(15, 2 * kBatch, random, 3);
  const Curves curves(1, 3, prices);
  const Matrix series = random_matrix(3, prices.columns(), random);
  for (const std::string change :
       {"constant=true", "constant=false", "linear=false", "squares=false", "maturities=1"}) {
    const Model model("ethanol_jan.toml", {"simulation.stages=6", "methods.lsm.basis." + change});
    const auto basis = model.basis("lsm");
    Matrix design(basis->size(2), prices.columns());
    basis->evaluate(2, curves, design);
    const Matrix weights = random_matrix(3, design.rows(), random);
    Matrix out = series;
    Matrix sums = weights;
    basis->combine(2, curves, weights, out);
    basis->correlate(2, curves, series, sums);
    add_scaled(out.all(), -1, product(weights, design).all());
    add_scaled(sums.all(), -1, product(series, transposed(design)).all());
    add_scaled(sums.all(), -1, weights.all());
    EXPECT_LT(dot(out.all(), out.all()) + dot(sums.all(), sums.all()), 1e-20) << change;
  }
}

TEST_P(Kernels, TheMaximumAndItsSmoothedFormMatchPlainArithmetic) {
  std::mt19937 random(6);
  const Matrix payoffs = random_matrix(2, kBatch, random);
  const Matrix ahead = random_matrix(3, kBatch, random);
  const std::vector<Arc> arcs = {{0.1, 2, 1, 0}, {0.3, 0, 0, 2}, {-50, 1, 0, 1}};
  Matrix best(2, kBatch);
  Matrix shares(3, kBatch);
  kernels::best_arc(arcs, payoffs, ahead, best[0]);
  kernels::soft_best_arc(arcs, payoffs, ahead, 0.5, best[1], shares);
  for (int path = 0; path < kBatch; ++path) {
    const double first = 0.1 + 2 * payoffs[1][path] + ahead[0][path];
    const double second = 0.3 + ahead[2][path];
    const double total = std::exp(2 * first) + std::exp(2 * second);
    EXPECT_NEAR(best[0][path], std::max(first, second), 1e-14);
    EXPECT_NEAR(best[1][path], std::log(total) / 2, 1e-13);
    EXPECT_NEAR(shares[0][path], std::exp(2 * first) / total, 1e-13);
    EXPECT_EQ(shares[2][path], 0);
  }
}

TEST(RandomNumbers, AreStandardNormalMirroredAndFreeOfBatching) {
  Matrix whole(7, 400 * kBatch);
  draw_normals(5, Stream::training, 0, whole);
  Moments squares;
  Moments fourths;
  Moments neighbours;
  for (int path = 0; path < whole.columns(); path += 2) {
    for (int row = 0; row < whole.rows(); ++row) {
      const double z = whole[row][path];
      ASSERT_EQ(whole[row][path + 1], -z);
      squares.add(z * z);
      fourths.add(z * z * z * z);
      neighbours.add(z * whole[(row + 2) % whole.rows()][path]);
    }
  }
  EXPECT_NEAR(squares.mean(), 1, 4 * squares.standard_error());
  EXPECT_NEAR(fourths.mean(), 3, 4 * fourths.standard_error());
  EXPECT_NEAR(neighbours.mean(), 0, 4 * neighbours.standard_error());

  Matrix part(3, kBatch);
  draw_normals(5, Stream::training, 130, part);
  EXPECT_EQ(part[2][10], whole[2][140]);
  draw_normals(5, Stream::evaluation, 130, part);
  EXPECT_NE(part[2][10], whole[2][140]);
  draw_normals(5 + (1ULL << 32), Stream::training, 130, part);
  EXPECT_NE(part[2][10], whole[2][140]);
}

TEST(Moments, MergedPartsGiveTheTextbookStandardError) {
  Moments first;
  Moments second;
  first.add_pairs(std::vector{1e9, 1e9 + 2, 1e9 + 2, 1e9 + 2});
  second.add(1e9 + 6);
  first.merge(second);
  EXPECT_DOUBLE_EQ(first.mean(), 1e9 + 3);
  EXPECT_NEAR(first.standard_error(), std::sqrt(7.0 / 3), 1e-12);
}

TEST(Regression, FitsExactlyThroughCollinearConstantAndZeroColumns) {
  const Model model("bermudan_put.toml", {"simulation.stages=3"});
  for (const double constant : {0.0, 4.0}) {
    const auto functions = [&](double x) {
      return std::vector{0.0, 1e6 + x, constant, 2 * (1e6 + x), x * x};
    };
    const auto target = [&](double x) { return 3 * (1e6 + x) - x * x + 5 * constant; };
    const Matrix weights = regress(
        MomentEstimator(model.context()).estimate(1000, 5, 1, [&](const SampleBatch& batch) {
          for (int lane = 0; lane < kBatch; ++lane) {
            const int path = batch.batch * kBatch + lane;
            for (int k = 0; k < 5; ++k) {
              batch.functions[k][lane] = functions(path / 100.0)[k];
            }
            batch.targets[0][lane] = path < 1000 ? target(path / 100.0) : -1e9;  // Padding.
          }
        }));
    EXPECT_NEAR(dot(weights[0], functions(4.321)), target(4.321), 1e-4);
  }
}

TEST(SmoothedObjective, BoundsTheObjectiveAndHasTheGradientOfItsValues) {
  class Options final : public pathwise::Setup {
   public:
    explicit Options(const Model& model) : model_(model) {}
    const Value& options() const override { return options_; }
    const Simulation& simulation() const override { return problem().simulation; }
    const PriceModel& prices() const override { return *problem().prices; }
    const Problem& problem() const override { return model_.problem(); }
    std::shared_ptr<const Basis> basis(std::string_view /*option*/) const override {
      return model_.basis("lsm");
    }
    std::shared_ptr<const LpBackend> lp(std::string_view /*option*/) const override { return {}; }
    void warn(std::string_view /*message*/) const override {}

   private:
    const Model& model_;
    Value options_;
  };
  const Model model("ethanol_jan.toml",
                    {"simulation.stages=7", "simulation.training_paths=150",
                     "prices.interest_rate=0.5", "methods.lsm.basis.maturities=2"});
  const PathwiseSettings settings{Options(model)};
  PathwiseProblem problem(settings, model.context());
  const Point point = problem.lsm_point();
  const PathwiseProblem::Smoothed at = problem.smoothed(point, 0.5);
  EXPECT_EQ(at.objective, problem.objective(point));
  EXPECT_GT(at.value, at.objective);

  std::mt19937 random(4);
  const Matrix direction = random_matrix(1, count_of(point), random);
  Point up = point;
  Point down = point;
  add_scaled(up, 1e-4, direction[0]);
  add_scaled(down, -1e-4, direction[0]);
  const double slope = (problem.smoothed(up, 0.5).value - problem.smoothed(down, 0.5).value) / 2e-4;
  EXPECT_NEAR(dot(at.gradient, direction[0]), slope, 1e-4 * std::abs(slope));

  // The three parts have 64, 64 and 22 paths.
  Point left = at.gradient;
  double value = 0;
  for (int part = 0; part < 3; ++part) {
    const double share = paths_in_batch(150, part) / 150.0;
    const PathwiseProblem::Smoothed piece = problem.smoothed(point, 0.5, part, 3);
    add_scaled(left, -share, piece.gradient);
    value += share * piece.value;
  }
  EXPECT_NEAR(value, at.value, 1e-12 * std::abs(value));
  EXPECT_LT(dot(left, left), 1e-16 * dot(at.gradient, at.gradient));
  EXPECT_THROW(problem.smoothed(point, 0.5, 0, 4), std::logic_error);
}

}  // namespace
}  // namespace pathwise::test
