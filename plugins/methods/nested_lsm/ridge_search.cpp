#include "ridge_search.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "pathwise/toolkit/kernels.hpp"
#include "pathwise/toolkit/matrix.hpp"
#include "pathwise/toolkit/regression.hpp"

namespace pathwise {
namespace {

using Vector = std::vector<double>;

constexpr int kMaxTargets = 12;
constexpr int kQuantileBatches = 16;
// A kink needs this many of `points_` on each side, or nothing determines its function's weight.
constexpr int kFewestPathsPerSide = 4;

class RidgeSearch {
 public:
  RidgeSearch(const SearchTask& task, MomentEstimator& estimator)
      : task_(task),
        estimator_(estimator),
        size_(task.inputs[0].rows()),
        targets_(std::min(task.batches[0].targets.rows(), kMaxTargets)),
        random_(task.seed),
        points_(size_, std::min(count_of(task.inputs), kQuantileBatches) * kBatch) {
    for (int row = 0; row < size_; ++row) {
      for (int first = 0; first < points_.columns(); first += kBatch) {
        std::ranges::copy(task.inputs[first / kBatch][row], &points_[row][first]);
      }
    }
    const SampleMoments linear = moments_of({});
    const Matrix slopes = regress(linear);
    for (int target = 0; target < targets_; ++target) {
      slopes_.emplace_back(slopes[target].begin() + 1, slopes[target].end());
    }
    means_.assign(linear.function_means.begin() + 1, linear.function_means.end());
    covariance_ = Matrix(size_, size_);
    for (int row = 0; row < size_; ++row) {
      std::ranges::copy(linear.covariance[row + 1].subspan(1), covariance_[row].begin());
    }
  }

  std::vector<InputRidge> run(std::vector<InputRidge> ridges) && {
    std::erase_if(ridges, [&](const InputRidge& ridge) { return !is_supported(ridge); });
    for (int round = 0; round < task_.rounds; ++round) {
      std::vector<InputRidge> pool = ridges;
      add_perturbed(ridges, pool);
      add_new(ridges, pool);
      ridges.clear();
      for (const int index :
           select_functions(moments_of(pool), 1 + size_ + task_.most, 1 + size_)) {
        if (index > size_) {
          ridges.push_back(std::move(pool[index - 1 - size_]));
        }
      }
    }
    return ridges;
  }

 private:
  void write_targets(int batch, Rows<double> out) const {
    const Matrix& all = task_.batches[batch].targets;
    for (int row = 0; row < targets_; ++row) {
      std::ranges::copy(all[spread_target(row, targets_, all.rows())], out[row].begin());
    }
  }

  SampleMoments moments_of(std::span<const InputRidge> ridges) {
    const FeatureSet set(size_, ridges);
    SampleMoments moments = estimator_.estimate(
        count_of(task_.inputs) * kBatch, set.size(), targets_, [&](const SampleBatch& batch) {
          set.evaluate(task_.inputs[batch.batch], batch.functions);
          write_targets(batch.batch, batch.targets);
          std::ranges::copy(task_.batches[batch.batch].weights, batch.weights.begin());
        });
    set.regularise(moments, count_of(task_.inputs) * kBatch);
    return moments;
  }

  [[nodiscard]] double deviation(std::span<const double> normal) const {
    return std::sqrt(std::max(dot(product(as_row(normal), covariance_).all(), normal), 0.0));
  }

  /// Scales a normal so that normal.x has a standard deviation of 1, or to 0 if normal.x is
  /// constant.
  [[nodiscard]] Vector normalised(Vector normal) const {
    double gross = 0;
    for (int k = 0; k < size_; ++k) {
      gross += std::abs(normal[k]) *
               (std::sqrt(std::abs(covariance_[k][k])) + 1e-6 * std::abs(means_[k]));
    }
    const double net = deviation(normal);
    scale_by(normal, net > 1e-5 * gross ? 1 / net : 0);
    return normal;
  }

  [[nodiscard]] Matrix positions(std::span<const double> normal) const {
    Matrix along(1, points_.columns());
    kernels::multiply(as_row(normal), points_, along);
    return along;
  }

  [[nodiscard]] bool is_supported(const InputRidge& ridge) const {
    const Matrix along = positions(ridge.normal);
    const auto above =
        std::ranges::count_if(along.all(), [&](double x) { return x + ridge.shift > 0; });
    return std::min(above, along.columns() - above) >= kFewestPathsPerSide &&
           deviation(ridge.normal) > 0;
  }

  void add_if_supported(InputRidge ridge, std::vector<InputRidge>& pool) const {
    if (ridge.width > 0 && is_supported(ridge)) {
      pool.push_back(std::move(ridge));
    }
  }

  double uniform() { return static_cast<double>(random_() >> 11) * 0x1p-53; }
  template <typename T>
  const T& random_item(const std::vector<T>& items) {
    return items[random_() % items.size()];
  }

  /// Turns each row of covariances with the inputs into regression coefficients on the inputs.
  [[nodiscard]] Matrix to_directions(Matrix rows) const {
    Vector scales(size_);
    Matrix correlations = covariance_;
    for (int k = 0; k < size_; ++k) {
      const double variance = covariance_[k][k];
      scales[k] = variance > 1e-22 * means_[k] * means_[k] + 1e-200 ? 1 / std::sqrt(variance) : 0;
    }
    const auto rescale = [&](Matrix& matrix) {
      for (int row = 0; row < matrix.rows(); ++row) {
        std::ranges::transform(matrix[row], scales, matrix[row].begin(), std::multiplies());
      }
    };
    rescale(correlations);
    correlations = transposed(correlations);
    rescale(correlations);
    rescale(rows);
    rows = solve_ridge(correlations, 1e-8, rows);
    rescale(rows);
    return rows;
  }

  // Gives a row per ridge function: the direction in which to turn its normal to lower the error.
  Matrix descent_directions(std::span<const InputRidge> ridges) {
    const FeatureSet set(size_, ridges);
    const Matrix weights = regress(moments_of(ridges));
    const Matrix by_feature = transposed(weights);
    const int first = 1 + size_;
    Matrix sums(count_of(ridges), first);
    Matrix features(set.size(), kBatch);
    Matrix residuals(targets_, kBatch);
    Matrix fitted(targets_, kBatch);
    Matrix error_slopes(count_of(ridges), kBatch);
    for (int batch = 0; batch < count_of(task_.inputs); ++batch) {
      set.evaluate(task_.inputs[batch], features);
      write_targets(batch, residuals);
      kernels::multiply(weights, features, fitted);
      add_scaled(residuals.all(), -1, fitted.all());
      kernels::multiply(by_feature.view().slice(first, error_slopes.rows()), residuals,
                        error_slopes);
      for (int k = 0; k < error_slopes.rows(); ++k) {
        for (int path = 0; path < kBatch; ++path) {
          // Approximates the hinge's slope from its value.
          const double slope = std::min(1.25 * features[first + k][path] / ridges[k].width, 1.0);
          error_slopes[k][path] *= slope * task_.batches[batch].weights[path];
        }
      }
      kernels::correlate(error_slopes, features.view().slice(0, first), sums);
    }
    Matrix covariances(sums.rows(), size_);
    for (int k = 0; k < sums.rows(); ++k) {
      add_scaled(covariances[k], 1, sums[k].subspan(1));
      add_scaled(covariances[k], -sums[k][0], means_);
    }
    return to_directions(std::move(covariances));
  }

  void add_perturbed(const std::vector<InputRidge>& ridges, std::vector<InputRidge>& pool) {
    if (ridges.empty()) {
      return;
    }
    const Matrix turns = descent_directions(ridges);
    for (int k = 0; k < count_of(ridges); ++k) {
      const Vector turn = normalised({turns[k].begin(), turns[k].end()});
      const double angle = deviation(ridges[k].normal) * std::exp(-3.5 + 3 * uniform());
      InputRidge moved = ridges[k];
      add_scaled(moved.normal, angle, turn);
      moved.shift -= angle * dot(turn, means_);
      add_if_supported(std::move(moved), pool);
      moved = ridges[k];
      moved.shift += moved.width * (2 * uniform() - 1);
      moved.width *= std::exp(1.4 * uniform() - 0.7);
      add_if_supported(std::move(moved), pool);
    }
  }

  /// Picks the normal of a known ridge function, the gradient of a target or of the difference of
  /// two, or a single input.
  Vector random_direction(const std::vector<InputRidge>& ridges) {
    Vector normal(size_);
    if (const double choice = uniform(); choice < 0.4 && !ridges.empty()) {
      normal = random_item(ridges).normal;
    } else if (choice < 0.65) {
      normal = random_item(slopes_);
      add_scaled(normal, targets_ > 1 && uniform() < 0.5 ? -1 : 0, random_item(slopes_));
    } else {
      normal[random_() % size_] = 1;
    }
    return normalised(std::move(normal));
  }

  // Each new kink lies at a random quantile of the paths, drawn from the arcsine distribution to
  // favour the tails. The width is that of a random range of quantiles around it.
  void add_new(const std::vector<InputRidge>& ridges, std::vector<InputRidge>& pool) {
    for (int count = 0; count < 3 * task_.most - 2 * count_of(ridges); ++count) {
      Vector normal = random_direction(ridges);
      if (uniform() < 0.5) {
        add_scaled(normal, 2 * uniform() - 1, random_direction(ridges));
      }
      Matrix along = positions(normal);
      const double share = (1 - std::cos(std::numbers::pi * uniform())) / 2;
      const double stretch = std::sqrt(share * (1 - share)) * std::exp(-3.5 + 3 * uniform());
      const auto quantile = [&](double level) {
        const std::span<double> all = along.all();
        const auto place =
            all.begin() + std::lround(std::clamp(level, 0.0, 1.0) * (count_of(all) - 1));
        std::ranges::nth_element(all, place);
        return *place;
      };
      const double width = (quantile(share + stretch) - quantile(share - stretch)) / 2;
      add_if_supported({std::move(normal), -quantile(share), width}, pool);
    }
  }

  const SearchTask& task_;
  MomentEstimator& estimator_;
  int size_;  // The number of inputs.
  int targets_;
  std::mt19937_64 random_;
  Matrix points_;               // The inputs of the paths whose quantiles place the kinks.
  std::vector<Vector> slopes_;  // By target.
  Vector means_;
  Matrix covariance_;
};

}  // namespace

std::vector<InputRidge> search_ridges(const SearchTask& task, std::vector<InputRidge> known,
                                      MomentEstimator& estimator) {
  return RidgeSearch(task, estimator).run(std::move(known));
}

}  // namespace pathwise
