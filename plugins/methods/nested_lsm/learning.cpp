#include "learning.hpp"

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

constexpr int kMostTargets = 12;
constexpr int kPlacingBatches = 16;
// So many paths lie beyond any bend, of those that place it. Else nothing pins its weight down.
constexpr int kFewestBeyond = 4;

class Learner {
 public:
  Learner(const Lesson& lesson, MomentEstimator& estimator)
      : lesson_(lesson),
        estimator_(estimator),
        size_(lesson.inputs[0].rows()),
        targets_(std::min(lesson.batches[0].targets.rows(), kMostTargets)),
        random_(lesson.seed),
        points_(size_, std::min(count_of(lesson.inputs), kPlacingBatches) * kBatch) {
    for (int row = 0; row < size_; ++row) {
      for (int first = 0; first < points_.columns(); first += kBatch) {
        std::ranges::copy(lesson.inputs[first / kBatch][row], &points_[row][first]);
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

  std::vector<Bend> run(std::vector<Bend> bends) && {
    std::erase_if(bends, [&](const Bend& bend) { return !is_supported(bend); });
    for (int round = 0; round < lesson_.rounds; ++round) {
      std::vector<Bend> pool = bends;
      add_moved(bends, pool);
      add_new(bends, pool);
      bends.clear();
      for (const int index :
           select_functions(moments_of(pool), 1 + size_ + lesson_.most, 1 + size_)) {
        if (index > size_) {
          bends.push_back(std::move(pool[index - 1 - size_]));
        }
      }
    }
    return bends;
  }

 private:
  void write_targets(int batch, Rows<double> out) const {
    const Matrix& all = lesson_.batches[batch].targets;
    for (int row = 0; row < targets_; ++row) {
      std::ranges::copy(all[spread_target(row, targets_, all.rows())], out[row].begin());
    }
  }

  SampleMoments moments_of(std::span<const Bend> bends) {
    const FeatureSet set(size_, bends);
    SampleMoments moments = estimator_.estimate(
        count_of(lesson_.inputs) * kBatch, set.size(), targets_, [&](const SampleBatch& batch) {
          set.evaluate(lesson_.inputs[batch.batch], batch.functions);
          write_targets(batch.batch, batch.targets);
          std::ranges::copy(lesson_.batches[batch.batch].weights, batch.weights.begin());
        });
    set.restrain(moments, count_of(lesson_.inputs) * kBatch);
    return moments;
  }

  [[nodiscard]] double deviation(std::span<const double> normal) const {
    return std::sqrt(std::max(dot(product(as_row(normal), covariance_).all(), normal), 0.0));
  }

  /// Scales it to a deviation of 1, or to nothing if it has none but for rounding.
  [[nodiscard]] Vector unit(Vector normal) const {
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

  [[nodiscard]] bool is_supported(const Bend& bend) const {
    const Matrix along = positions(bend.normal);
    const auto above =
        std::ranges::count_if(along.all(), [&](double x) { return x + bend.shift > 0; });
    return std::min(above, along.columns() - above) >= kFewestBeyond && deviation(bend.normal) > 0;
  }

  void offer(Bend bend, std::vector<Bend>& pool) const {
    if (bend.width > 0 && is_supported(bend)) {
      pool.push_back(std::move(bend));
    }
  }

  double uniform() { return static_cast<double>(random_() >> 11) * 0x1p-53; }
  template <typename T>
  const T& any_of(const std::vector<T>& items) {
    return items[random_() % items.size()];
  }

  /// Rows of covariances with the inputs become the coefficients that have them.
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

  // A row per bend: the way in which its normal should turn to lower the squared residuals.
  Matrix descents(std::span<const Bend> bends) {
    const FeatureSet set(size_, bends);
    const Matrix weights = regress(moments_of(bends));
    const Matrix by_feature = transposed(weights);
    const int first = 1 + size_;
    Matrix sums(count_of(bends), first);
    Matrix features(set.size(), kBatch);
    Matrix residuals(targets_, kBatch);
    Matrix fitted(targets_, kBatch);
    Matrix pulls(count_of(bends), kBatch);
    for (int batch = 0; batch < count_of(lesson_.inputs); ++batch) {
      set.evaluate(lesson_.inputs[batch], features);
      write_targets(batch, residuals);
      kernels::multiply(weights, features, fitted);
      add_scaled(residuals.all(), -1, fitted.all());
      kernels::multiply(by_feature.view().slice(first, pulls.rows()), residuals, pulls);
      for (int k = 0; k < pulls.rows(); ++k) {
        for (int path = 0; path < kBatch; ++path) {
          // About the hinge's slope, from its value.
          const double slope = std::min(1.25 * features[first + k][path] / bends[k].width, 1.0);
          pulls[k][path] *= slope * lesson_.batches[batch].weights[path];
        }
      }
      kernels::correlate(pulls, features.view().slice(0, first), sums);
    }
    Matrix covariances(sums.rows(), size_);
    for (int k = 0; k < sums.rows(); ++k) {
      add_scaled(covariances[k], 1, sums[k].subspan(1));
      add_scaled(covariances[k], -sums[k][0], means_);
    }
    return to_directions(std::move(covariances));
  }

  void add_moved(const std::vector<Bend>& bends, std::vector<Bend>& pool) {
    if (bends.empty()) {
      return;
    }
    const Matrix turns = descents(bends);
    for (int k = 0; k < count_of(bends); ++k) {
      const Vector turn = unit({turns[k].begin(), turns[k].end()});
      const double angle = deviation(bends[k].normal) * std::exp(-3.5 + 3 * uniform());
      Bend moved = bends[k];
      add_scaled(moved.normal, angle, turn);
      moved.shift -= angle * dot(turn, means_);
      offer(std::move(moved), pool);
      moved = bends[k];
      moved.shift += moved.width * (2 * uniform() - 1);
      moved.width *= std::exp(1.4 * uniform() - 0.7);
      offer(std::move(moved), pool);
    }
  }

  /// Of an input, of a value or the difference of two, or of a known bend.
  Vector some_direction(const std::vector<Bend>& bends) {
    Vector normal(size_);
    if (const double choice = uniform(); choice < 0.4 && !bends.empty()) {
      normal = any_of(bends).normal;
    } else if (choice < 0.65) {
      normal = any_of(slopes_);
      add_scaled(normal, targets_ > 1 && uniform() < 0.5 ? -1 : 0, any_of(slopes_));
    } else {
      normal[random_() % size_] = 1;
    }
    return unit(std::move(normal));
  }

  // Each bends where a path lies, the outer ones more often than their share. Its width is that of
  // a stretch of paths about there.
  void add_new(const std::vector<Bend>& bends, std::vector<Bend>& pool) {
    for (int count = 0; count < 3 * lesson_.most - 2 * count_of(bends); ++count) {
      Vector normal = some_direction(bends);
      if (uniform() < 0.5) {
        add_scaled(normal, 2 * uniform() - 1, some_direction(bends));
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
      offer({std::move(normal), -quantile(share), width}, pool);
    }
  }

  const Lesson& lesson_;
  MomentEstimator& estimator_;
  int size_;  // Of the inputs.
  int targets_;
  std::mt19937_64 random_;
  Matrix points_;               // The inputs of the paths that place bends.
  std::vector<Vector> slopes_;  // By target.
  Vector means_;
  Matrix covariance_;
};

}  // namespace

std::vector<Bend> learn_bends(const Lesson& lesson, std::vector<Bend> known,
                              MomentEstimator& estimator) {
  return Learner(lesson, estimator).run(std::move(known));
}

}  // namespace pathwise
