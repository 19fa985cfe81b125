// Nonlinear least squares in the parameters of ridge functions, by variable projection (Golub and
// Pereyra): a regression gives the linear weights at every point, and L-BFGS moves the rest.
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

/// The parameters of n ridge functions, or derivatives in them. Row k has function k's scale and
/// then the log of its width. Row n + k has its normal and then its shift.
using RidgeParameters = Matrix;

RidgeParameters parameters_of(std::span<const Ridge> kinked) {
  const int count = count_of(kinked);
  RidgeParameters parameters(2 * count, count_of(kinked[0].scale) + 1);
  for (int k = 0; k < count; ++k) {
    *std::ranges::copy(kinked[k].scale, parameters[k].begin()).out = std::log(kinked[k].width);
    *std::ranges::copy(kinked[k].normal, parameters[count + k].begin()).out = kinked[k].shift;
  }
  return parameters;
}

Ridge ridge_of(const RidgeParameters& parameters, int index) {
  const std::span<const double> scale = parameters[index];
  const std::span<const double> normal = parameters[parameters.rows() / 2 + index];
  return {{scale.begin(), scale.end() - 1},
          {normal.begin(), normal.end() - 1},
          normal.back(),
          std::exp(scale.back())};
}

/// The weighted sum of squared residuals of a regression on two sets of ridge functions: the fixed
/// ones, and the kinked ones, whose parameters vary.
class SquaredError {
 public:
  SquaredError(RidgeSet fixed, int kinked, std::span<const KnownValues> sample, Context& context)
      : fixed_(std::move(fixed)),
        kinked_(kinked),
        sample_(sample),
        context_(context),
        estimator_(context),
        rows_(sample.size()) {}

  void regress_on(const RidgeParameters& parameters) {
    Matrix directions(parameters.rows(), parameters.columns() - 1);
    for (int row = 0; row < parameters.rows(); ++row) {
      std::copy_n(parameters[row].begin(), directions.columns(), directions[row].begin());
    }
    std::vector<kernels::Hinge> hinges(kinked_);
    for (int k = 0; k < kinked_; ++k) {
      hinges[k] = {1, parameters[kinked_ + k].back(), std::exp(parameters[k].back())};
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

  /// Gives the error of the last regress_on(), which must have had the same parameters, and its
  /// derivatives. The weights are optimal, so their own change adds nothing (the envelope theorem).
  double measure(const RidgeParameters& parameters, RidgeParameters& derivatives) const {
    const Shards shards(count_of(sample_), kGradientShards);
    std::vector<RidgeParameters> sums(shards.count(),
                                      RidgeParameters(parameters.rows(), parameters.columns()));
    Vector squares(shards.count());
    const Matrix by_function = transposed(weights_);
    for_each_batch(context_, shards, [&](int shard, int batch) {
      squares[shard] +=
          add_batch(batch, by_function.view().slice(fixed_.size(), kinked_), sums[shard]);
    });
    derivatives = RidgeParameters(parameters.rows(), parameters.columns());
    for (const RidgeParameters& sum : sums) {
      add_scaled(derivatives.all(), 2, sum.all());
    }
    // A hinge is homogeneous of degree 1 in normal, shift and width, so Euler's theorem gives the
    // derivative in the log of the width from the others.
    for (int k = 0; k < kinked_; ++k) {
      derivatives[k].back() -= dot(derivatives[kinked_ + k], parameters[kinked_ + k]);
    }
    return std::accumulate(squares.begin(), squares.end(), 0.0);
  }

  /// Estimates the error's second derivative for each row of parameters, as Gauss-Newton does.
  [[nodiscard]] Vector curvatures() const {
    constexpr int kBatches = 16;
    Vector curvatures(2 * static_cast<std::size_t>(kinked_));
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
      const std::span<const double> weights = by_function[fixed_.size() + row % kinked_];
      curvatures[row] *= dot(weights, weights);
    }
    return curvatures;
  }

 private:
  [[nodiscard]] int functions() const { return fixed_.size() + kinked_; }

  // Gives a batch's functions. `rows_` keeps them, followed by the slopes of their hinges.
  Rows<const double> evaluate(int batch, const Matrix& directions,
                              std::span<const kernels::Hinge> hinges) {
    thread_local Matrix positions;
    const Rows<const double> states = sample_[batch].states;
    const Rows<double> rows = rows_[batch].reshape(functions() + kinked_, kBatch);
    fixed_.evaluate(states, 0, rows.slice(0, fixed_.size()));
    kernels::multiply(directions, states, positions.reshape(directions.rows(), kBatch));
    for (int k = 0; k < kinked_; ++k) {
      kernels::lognormal(1, 0, 1, positions[k], positions[k]);
      kernels::soft_hinge_and_slope(positions[k], positions[kinked_ + k], hinges[k],
                                    rows[fixed_.size() + k], rows[functions() + k]);
    }
    return rows.slice(0, functions());
  }

  double add_batch(int batch, Rows<const double> kinked_weights, RidgeParameters& sums) const {
    thread_local Matrix errors;
    thread_local Matrix error_slopes;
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
    kernels::multiply(kinked_weights, errors,
                      error_slopes.reshape(2 * kinked_, kBatch).slice(0, kinked_));
    // The slopes are not in cache, so they are read in rising order for the hardware prefetcher.
    for (int k = 0; k < kinked_; ++k) {
      kernels::times(error_slopes[k], rows[functions() + k], error_slopes[kinked_ + k]);
      kernels::times(error_slopes[k], rows[fixed_.size() + k], error_slopes[k]);
    }
    variables.reshape(sums.columns(), kBatch);
    std::fill_n(std::ranges::copy(known.states.all(), variables.all().begin()).out, kBatch, 1.0);
    kernels::correlate(error_slopes, variables, sums);
    return squares;
  }

  RidgeSet fixed_;
  int kinked_;
  std::span<const KnownValues> sample_;
  Context& context_;
  MomentEstimator estimator_;
  std::vector<Matrix> rows_;  // By batch.
  Matrix weights_;
};

/// The coordinates of the descent, scaled so that the error curves about equally in each. A move m
/// becomes m / sqrt(1 + (m / limit)^2), which bounds it: the sample says too little about the tails
/// of a function that has moved far.
class ScaledCoordinates {
 public:
  ScaledCoordinates(RidgeParameters start, const Vector& curvatures)
      : start_(std::move(start)), rates_(start_.rows(), start_.columns()) {
    constexpr double kLeastCurvature = 0.005;  // As a share of the median.
    const int kinked = start_.rows() / 2;
    // Variables that the normals hardly use get small steps, so that a small sample is not
    // overfitted.
    Vector usage(start_.columns(), 0.0);
    for (int k = 0; k < kinked; ++k) {
      for (int column = 0; column + 1 < start_.columns(); ++column) {
        usage[column] += std::pow(start_[kinked + k][column], 2);
      }
    }
    usage.back() = std::ranges::max(usage);
    for (const int first : {0, kinked}) {
      Vector sorted(curvatures.begin() + first, curvatures.begin() + first + kinked);
      std::ranges::sort(sorted);
      const double floor = kLeastCurvature * sorted[kinked / 2] + 1e-12 * sorted.back();
      for (int row = first; row < first + kinked && floor > 0; ++row) {
        for (int column = 0; column < start_.columns(); ++column) {
          rates_[row][column] =
              std::sqrt(std::sqrt(usage[column] / usage.back() + 1e-6) / (curvatures[row] + floor));
        }
      }
    }
    for (int k = 0; k < kinked; ++k) {
      rates_[k].back() = rates_[kinked + k].back() * 2;
    }
  }

  [[nodiscard]] int size() const { return count_of(start_.all()); }

  [[nodiscard]] RidgeParameters parameters(const Vector& point) const {
    RidgeParameters parameters = start_;
    for (int k = 0; k < size(); ++k) {
      const double move = rates_.all()[k] * point[k];
      parameters.all()[k] += move * damping(k, move);
    }
    return parameters;
  }

  [[nodiscard]] Vector gradient(const Vector& point, const RidgeParameters& derivatives) const {
    Vector gradient(size());
    for (int k = 0; k < size(); ++k) {
      const double share = damping(k, rates_.all()[k] * point[k]);
      gradient[k] = derivatives.all()[k] * rates_.all()[k] * share * share * share;
    }
    return gradient;
  }

 private:
  [[nodiscard]] double damping(int index, double move) const {
    constexpr double kMaxScaleMove = 0.25;
    constexpr double kMaxMove = 1;
    const bool is_scale = 2 * index < size() && (index + 1) % start_.columns() != 0;
    const double share = move / (is_scale ? kMaxScaleMove : kMaxMove);
    return 1 / std::sqrt(1 + share * share);
  }

  RidgeParameters start_;
  RidgeParameters rates_;
};

}  // namespace

std::vector<Ridge> refine(const MarketState& state, int stage, std::vector<Ridge> ridges,
                          std::span<const KnownValues> sample, const Region& region, int passes,
                          Context& context) {
  const auto kinked = std::ranges::stable_partition(
      ridges, [](const Ridge& ridge) { return ridge.normal.empty() || ridge.is_straight; });
  if (kinked.empty()) {
    return ridges;
  }
  const int count = count_of(kinked);
  const RidgeParameters start = parameters_of(kinked);
  ridges.erase(kinked.begin(), kinked.end());
  SquaredError error(RidgeSet(state, stage, ridges, 0), count, sample, context);
  error.regress_on(start);
  const ScaledCoordinates coordinates(start, error.curvatures());

  Descent descent{Vector(coordinates.size())};
  descent.set_function([&](const Vector& point) {
    const RidgeParameters parameters = coordinates.parameters(point);
    if (descent.evaluations() > 1) {
      error.regress_on(parameters);
    }
    RidgeParameters derivatives;
    const double squares = error.measure(parameters, derivatives);
    return Descent::Tangent{squares, coordinates.gradient(point, derivatives)};
  });
  const auto& [squares, gradient] = descent.tangent();
  constexpr double kFirstGain = 0.1;  // The share of the error that the first step aims to remove.
  const double first_rate = kFirstGain * squares / dot(gradient, gradient);
  while (std::isfinite(first_rate) && descent.step(first_rate, passes) > 0) {
  }

  const RidgeParameters parameters = coordinates.parameters(descent.point());
  for (int k = 0; k < count; ++k) {
    if (Ridge ridge = ridge_of(parameters, k); normalise(ridge, region)) {
      ridges.push_back(std::move(ridge));
    }
  }
  return ridges;
}

double refine_memory_bytes(int paths, int ridges, int dimension, int targets) {
  const double parameters = 2.0 * ridges * (dimension + 1) * sizeof(double);
  return batches_for(paths) * (2.0 * ridges + targets) * kRowBytes +
         (2 * Descent::kHistory + kGradientShards + 12) * parameters +
         MomentEstimator::memory_bytes(paths, ridges, targets);
}

}  // namespace pathwise
