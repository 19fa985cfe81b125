// Least squares in the hinges' own parameters, by variable projection: a regression gives the
// weights at every point, and L-BFGS moves the rest.
#include "pathwise/toolkit/ridges.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/algebra/descent.hpp"
#include "base/kernels/kernels.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {
namespace {

constexpr int kGradientShards = 16;

/// Hinges as plain numbers, or derivatives in those: a row per hinge for its scale, and then one
/// for its normal. Each has a column per variable, and a last one for the log of the width or for
/// the shift.
using Shapes = Matrix;

Shapes shapes_of(std::span<const Ridge> hinges) {
  const int count = count_of(hinges);
  Shapes shapes(2 * count, count_of(hinges[0].scale) + 1);
  for (int k = 0; k < count; ++k) {
    *std::ranges::copy(hinges[k].scale, shapes[k].begin()).out = std::log(hinges[k].width);
    *std::ranges::copy(hinges[k].normal, shapes[count + k].begin()).out = hinges[k].shift;
  }
  return shapes;
}

Ridge hinge_of(const Shapes& shapes, int index) {
  const std::span<const double> scale = shapes[index];
  const std::span<const double> normal = shapes[shapes.rows() / 2 + index];
  return {{scale.begin(), scale.end() - 1},
          {normal.begin(), normal.end() - 1},
          normal.back(),
          std::exp(scale.back())};
}

/// The weighted sum of squares that a regression on some fixed ridges and the hinges leaves.
class Misfit {
 public:
  Misfit(RidgeSet fixed, int hinges, std::span<const KnownValues> sample, Context& context)
      : fixed_(std::move(fixed)),
        hinges_(hinges),
        sample_(sample),
        context_(context),
        estimator_(context),
        rows_(sample.size()) {}

  void regress_on(const Shapes& shapes) {
    Matrix directions(shapes.rows(), shapes.columns() - 1);
    for (int row = 0; row < shapes.rows(); ++row) {
      std::copy_n(shapes[row].begin(), directions.columns(), directions[row].begin());
    }
    std::vector<kernels::Hinge> hinges(hinges_);
    for (int k = 0; k < hinges_; ++k) {
      hinges[k] = {1, shapes[hinges_ + k].back(), std::exp(shapes[k].back())};
    }
    const auto fill = [&](const SampleBatch& batch) {
      const KnownValues& known = sample_[batch.batch];
      std::ranges::copy(evaluate(batch.batch, directions, hinges).all(), batch.functions.data());
      std::ranges::copy(known.targets.all(), batch.targets.data());
      std::ranges::copy(known.weights, batch.weights.begin());
    };
    weights_ = regress(estimator_.estimate(count_of(sample_) * kBatch, functions(),
                                           sample_[0].targets.rows(), fill));
  }

  /// Of the last regression, which was on those shapes. Its weights are optimal, so their change
  /// adds nothing to the derivatives.
  double measure(const Shapes& shapes, Shapes& derivatives) const {
    const Shards shards(count_of(sample_), kGradientShards);
    std::vector<Shapes> sums(shards.count(), Shapes(shapes.rows(), shapes.columns()));
    Vector squares(shards.count());
    const Matrix by_function = transposed(weights_);
    for_each_batch(context_, shards, [&](int shard, int batch) {
      squares[shard] +=
          add_batch(batch, by_function.view().slice(fixed_.size(), hinges_), sums[shard]);
    });
    derivatives = Shapes(shapes.rows(), shapes.columns());
    for (const Shapes& sum : sums) {
      add_scaled(derivatives.all(), 2, sum.all());
    }
    // A hinge is homogeneous in its normal, shift and width together, which gives the last.
    for (int k = 0; k < hinges_; ++k) {
      derivatives[k].back() -= dot(derivatives[hinges_ + k], shapes[hinges_ + k]);
    }
    return std::accumulate(squares.begin(), squares.end(), 0.0);
  }

  /// By row of the shapes: about how sharply the misfit of the last regression curves in it.
  [[nodiscard]] Vector curvatures() const {
    constexpr int kBatches = 16;
    Vector curvatures(2 * static_cast<std::size_t>(hinges_));
    for (int batch = 0; batch < std::min(count_of(sample_), kBatches); ++batch) {
      for (int row = 0; row < count_of(curvatures); ++row) {
        const std::span<const double> values = rows_[batch][fixed_.size() + row];
        for (int path = 0; path < kBatch; ++path) {
          curvatures[row] += sample_[batch].weights[path] * values[path] * values[path];
        }
      }
    }
    const Matrix by_function = transposed(weights_);
    for (int row = 0; row < count_of(curvatures); ++row) {
      const std::span<const double> weights = by_function[fixed_.size() + row % hinges_];
      curvatures[row] *= dot(weights, weights);
    }
    return curvatures;
  }

 private:
  [[nodiscard]] int functions() const { return fixed_.size() + hinges_; }

  // Keeps the functions, and after them the hinges' slopes.
  Rows<const double> evaluate(int batch, const Matrix& directions,
                              std::span<const kernels::Hinge> hinges) {
    thread_local Matrix positions;
    const Rows<const double> states = sample_[batch].states;
    const Rows<double> rows = rows_[batch].reshape(functions() + hinges_, kBatch);
    fixed_.evaluate(states, 0, rows.slice(0, fixed_.size()));
    kernels::multiply(directions, states, positions.reshape(directions.rows(), kBatch));
    for (int k = 0; k < hinges_; ++k) {
      kernels::lognormal(1, 0, 1, positions[k], positions[k]);
      kernels::soft_hinge_and_slope(positions[k], positions[hinges_ + k], hinges[k],
                                    rows[fixed_.size() + k], rows[functions() + k]);
    }
    return rows.slice(0, functions());
  }

  double add_batch(int batch, Rows<const double> hinge_weights, Shapes& sums) const {
    thread_local Matrix errors;
    thread_local Matrix pulls;
    thread_local Matrix variables;
    const KnownValues& known = sample_[batch];
    const Rows<const double> rows = rows_[batch];
    kernels::multiply(weights_, rows.slice(0, functions()),
                      errors.reshape(known.targets.rows(), kBatch));
    double squares = 0;
    for (int target = 0; target < errors.rows(); ++target) {
      for (int path = 0; path < kBatch; ++path) {
        const double error = errors[target][path] - known.targets[target][path];
        errors[target][path] = known.weights[path] * error;
        squares += errors[target][path] * error;
      }
    }
    kernels::multiply(hinge_weights, errors, pulls.reshape(2 * hinges_, kBatch).slice(0, hinges_));
    // The slopes come from memory, and only rising addresses are fetched ahead.
    for (int k = 0; k < hinges_; ++k) {
      kernels::times(pulls[k], rows[functions() + k], pulls[hinges_ + k]);
      kernels::times(pulls[k], rows[fixed_.size() + k], pulls[k]);
    }
    variables.reshape(sums.columns(), kBatch);
    std::fill_n(std::ranges::copy(known.states.all(), variables.all().begin()).out, kBatch, 1.0);
    kernels::correlate(pulls, variables, sums);
    return squares;
  }

  RidgeSet fixed_;
  int hinges_;
  std::span<const KnownValues> sample_;
  Context& context_;
  MomentEstimator estimator_;
  std::vector<Matrix> rows_;  // By batch.
  Matrix weights_;
};

/// The descent's coordinates, in which the misfit curves about equally. However far they go, a
/// shape moves only so far, since the sample cannot vouch for the tails of a wholly new one.
class Moves {
 public:
  Moves(Shapes start, const Vector& curvatures)
      : start_(std::move(start)), rates_(start_.rows(), start_.columns()) {
    constexpr double kLeastCurvature = 0.005;  // As a share of the median.
    const int hinges = start_.rows() / 2;
    // Variables that the normals hardly use move little, which keeps few states from being
    // overfitted.
    Vector use(start_.columns(), 0.0);
    for (int k = 0; k < hinges; ++k) {
      for (int column = 0; column + 1 < start_.columns(); ++column) {
        use[column] += std::pow(start_[hinges + k][column], 2);
      }
    }
    use.back() = std::ranges::max(use);
    for (const int first : {0, hinges}) {
      Vector sorted(curvatures.begin() + first, curvatures.begin() + first + hinges);
      std::ranges::sort(sorted);
      const double floor = kLeastCurvature * sorted[hinges / 2] + 1e-12 * sorted.back();
      for (int row = first; row < first + hinges && floor > 0; ++row) {
        for (int column = 0; column < start_.columns(); ++column) {
          rates_[row][column] =
              std::sqrt(std::sqrt(use[column] / use.back() + 1e-6) / (curvatures[row] + floor));
        }
      }
    }
    for (int k = 0; k < hinges; ++k) {
      rates_[k].back() = rates_[hinges + k].back() * 2;
    }
  }

  [[nodiscard]] int size() const { return count_of(start_.all()); }

  [[nodiscard]] Shapes shapes(const Vector& point) const {
    Shapes shapes = start_;
    for (int k = 0; k < size(); ++k) {
      const double move = rates_.all()[k] * point[k];
      shapes.all()[k] += move * damping(k, move);
    }
    return shapes;
  }

  [[nodiscard]] Vector gradient(const Vector& point, const Shapes& derivatives) const {
    Vector gradient(size());
    for (int k = 0; k < size(); ++k) {
      const double share = damping(k, rates_.all()[k] * point[k]);
      gradient[k] = derivatives.all()[k] * rates_.all()[k] * share * share * share;
    }
    return gradient;
  }

 private:
  [[nodiscard]] double damping(int index, double move) const {
    constexpr double kScaleReach = 0.25;
    constexpr double kReach = 1;
    const bool is_scale = 2 * index < size() && (index + 1) % start_.columns() != 0;
    const double share = move / (is_scale ? kScaleReach : kReach);
    return 1 / std::sqrt(1 + share * share);
  }

  Shapes start_;
  Shapes rates_;
};

}  // namespace

std::vector<Ridge> refine(const MarketState& state, int stage, std::vector<Ridge> ridges,
                          std::span<const KnownValues> sample, const Region& region, int passes,
                          Context& context) {
  const auto hinges = std::ranges::stable_partition(
      ridges, [](const Ridge& ridge) { return ridge.normal.empty() || ridge.is_straight; });
  if (hinges.empty()) {
    return ridges;
  }
  const int count = count_of(hinges);
  const Shapes start = shapes_of(hinges);
  ridges.erase(hinges.begin(), hinges.end());
  Misfit misfit(RidgeSet(state, stage, ridges, 0), count, sample, context);
  misfit.regress_on(start);
  const Moves moves(start, misfit.curvatures());

  Descent descent{Vector(moves.size())};
  descent.set_function([&](const Vector& point) {
    const Shapes shapes = moves.shapes(point);
    if (descent.evaluations() > 1) {
      misfit.regress_on(shapes);
    }
    Shapes derivatives;
    const double squares = misfit.measure(shapes, derivatives);
    return Descent::Tangent{squares, moves.gradient(point, derivatives)};
  });
  const auto& [squares, gradient] = descent.tangent();
  constexpr double kFirstGain = 0.1;  // The share of the misfit that the first step aims to remove.
  const double first_rate = kFirstGain * squares / dot(gradient, gradient);
  while (std::isfinite(first_rate) && descent.step(first_rate, passes) > 0) {
  }

  const Shapes shapes = moves.shapes(descent.point());
  for (int k = 0; k < count; ++k) {
    if (Ridge hinge = hinge_of(shapes, k); normalise(hinge, region)) {
      ridges.push_back(std::move(hinge));
    }
  }
  return ridges;
}

double refine_memory_bytes(int paths, int ridges, int dimension, int targets) {
  const double shapes = 2.0 * ridges * (dimension + 1) * sizeof(double);
  return batches_for(paths) * (2.0 * ridges + targets) * kRowBytes +
         (2 * Descent::kHistory + kGradientShards + 12) * shapes +
         MomentEstimator::memory_bytes(paths, ridges, targets);
}

}  // namespace pathwise
