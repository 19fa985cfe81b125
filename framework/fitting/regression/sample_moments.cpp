#include "pathwise/toolkit/regression.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "base/kernels/kernels.hpp"
#include "base/kernels/unwritten.hpp"
#include "pathwise/toolkit/parallel.hpp"

namespace pathwise {
namespace {

constexpr int kBatchesPerCall = 4;

// The number of shards is a power of two, to keep the threads equally busy. Each shard must clear
// and add up a Gram matrix, so there are fewer when the functions are many for the paths.
Shards shards_for(int paths, int functions) {
  constexpr int kMaxShards = 32;
  constexpr int kAlwaysAffordable = 8;
  constexpr int kRowsPerBatch = 32;
  const int batches = batches_for(paths);
  const int affordable = std::max(batches / (1 + functions / kRowsPerBatch), kAlwaysAffordable);
  const int most = std::clamp(std::min(batches / kBatchesPerCall, affordable), 1, kMaxShards);
  return Shards(batches, static_cast<int>(std::bit_floor(static_cast<unsigned>(most))));
}

/// The design matrix, a batch at a time. Its rows are the functions, a row of ones, and the
/// targets. Each is shifted to a mean of about zero, since a Gram matrix of uncentred values would
/// lose the digits that tell collinear functions apart.
class ShiftedDesign {
 public:
  ShiftedDesign(int paths, int functions, int targets,
                const std::function<void(const SampleBatch&)>& fill)
      : paths_(paths), functions_(functions), shifts_(functions + 1 + targets), fill_(fill) {
    std::array<double, kBatch> weights{};
    const Rows<const double> first = evaluate(0, weights);
    const double total = std::reduce(weights.begin(), weights.end());
    for (int row = 0; row < rows(); ++row) {
      shifts_[row] = row == functions_ || total == 0 ? 0 : dot(first[row], weights) / total;
    }
  }

  [[nodiscard]] int rows() const { return count_of(shifts_); }
  [[nodiscard]] double shift(int row) const { return shifts_[row]; }

  /// Adds each row's products with the functions and the row of ones, over a few batches.
  void add_products(int first_batch, int batches, Rows<double> sums) const {
    thread_local Matrix block;
    const int width = batches * kBatch;
    block.reshape(rows(), width);
    for (int k = 0; k < batches; ++k) {
      std::array<double, kBatch> roots{};
      const Rows<const double> values = evaluate(first_batch + k, roots);
      std::ranges::transform(roots, roots.begin(), [](double weight) { return std::sqrt(weight); });
      for (int row = 0; row < rows(); ++row) {
        kernels::shift_times(values[row], -shifts_[row], roots,
                             block[row].subspan(k * kBatch, kBatch));
      }
    }
    kernels::add_gram(block, sums);
  }

 private:
  Rows<const double> evaluate(int batch, std::span<double> weights) const {
    thread_local Matrix scratch;
    const Rows<double> values = scratch.reshape(rows(), kBatch);
    std::ranges::fill(weights.first(paths_in_batch(paths_, batch)), 1.0);
    std::ranges::fill(values[functions_], 1.0);
    if (paths_in_batch(paths_, batch) == kBatch) {  // `fill` need not write a last batch's padding.
      mark_unwritten(values.slice(0, functions_));
    }
    fill_({batch, values.slice(0, functions_),
           values.slice(functions_ + 1, rows() - functions_ - 1), weights});
    if (std::ranges::any_of(weights, [](double weight) { return weight < 0; })) {
      throw std::runtime_error("a regression has a path with a negative weight");
    }
    return values;
  }

  int paths_;
  int functions_;
  std::vector<double> shifts_;
  const std::function<void(const SampleBatch&)>& fill_;
};

SampleMoments centre(const ShiftedDesign& design, Rows<const double> sums, int functions,
                     int targets) {
  const double total = sums[functions][functions];
  const std::span<const double> offsets = sums[functions];
  SampleMoments moments{.covariance = Matrix(functions, functions),
                        .cross = Matrix(targets, functions)};
  for (int i = 0; i < functions; ++i) {
    moments.function_means.push_back(design.shift(i) + offsets[i] / total);
    for (int j = 0; j <= i; ++j) {
      moments.covariance[i][j] = (sums[i][j] - offsets[i] * offsets[j] / total) / total;
      moments.covariance[j][i] = moments.covariance[i][j];
    }
  }
  for (int target = 0; target < targets; ++target) {
    const std::span<const double> row = sums[functions + 1 + target];
    moments.target_means.push_back(design.shift(functions + 1 + target) + row[functions] / total);
    for (int j = 0; j < functions; ++j) {
      moments.cross[target][j] = (row[j] - row[functions] * offsets[j] / total) / total;
    }
  }
  return moments;
}

}  // namespace

// A buffer that grows may be held twice for a moment, and a regression makes some copies.
double MomentEstimator::memory_bytes(int paths, int functions, int targets) {
  const double rows = functions + 1.0 + targets;
  const int shards = shards_for(paths, functions).count();
  return shards * rows * (kBatchesPerCall + 1) * kRowBytes +
         (shards + 7) * rows * (functions + 1) * sizeof(double);
}

SampleMoments MomentEstimator::estimate(int paths, int functions, int targets,
                                        const std::function<void(const SampleBatch&)>& fill) {
  const ShiftedDesign design(paths, functions, targets, fill);
  const Shards shards = shards_for(paths, functions);
  sums_.resize(std::max(count_of(sums_), shards.count()));
  context_.parallel_for(shards.count(), [&](int shard) {
    const Rows<double> sums = sums_[shard].reshape(design.rows(), functions + 1);
    std::ranges::fill(sums.all(), 0.0);
    for (int batch = shards.begin(shard); batch < shards.end(shard); batch += kBatchesPerCall) {
      stop_if_interrupted(context_);
      design.add_products(batch, std::min(kBatchesPerCall, shards.end(shard) - batch), sums);
    }
  });
  const Shards bands(design.rows(), design.rows() / 32);
  context_.parallel_for(bands.count(), [&](int band) {
    const int count = bands.end(band) - bands.begin(band);
    for (int shard = 1; shard < shards.count(); ++shard) {
      add_scaled(sums_[0].view().slice(bands.begin(band), count).all(), 1,
                 sums_[shard].view().slice(bands.begin(band), count).all());
    }
  });
  if (!kernels::all_finite(sums_[0].all())) {
    throw std::runtime_error(
        "a basis function or a value is NaN, infinite or not written on a training path");
  }
  if (sums_[0][functions][functions] == 0) {
    throw std::runtime_error("a regression has no path with any weight");
  }
  return centre(design, sums_[0], functions, targets);
}

}  // namespace pathwise
