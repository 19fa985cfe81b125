#include "bounds/behaviour/kept_paths.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace pathwise {
namespace {

constexpr int kMaxNumbers = 1 << 22;
constexpr int kLeastPaths = 256;

}  // namespace

KeptPaths::KeptPaths(int rows, int most_paths)
    : rows_(rows),
      most_batches_(std::clamp(kMaxNumbers / rows, kLeastPaths, most_paths) / kBatch) {}

double KeptPaths::memory_bytes(int paths) const {
  constexpr int kCopies = 4;  // A row is copied this often while it is sorted and binned.
  return std::min(most_batches_, batches_for(paths)) * (rows_ + kCopies) * kRowBytes;
}

Rows<double> KeptPaths::begin_batch(int batch, const BatchWeights& weights) {
  if (!weights.ordinary || batch >= most_batches_) {
    return {};
  }
  paths_ += weights.paths;
  return batches_.emplace_back(rows_, kBatch);
}

void KeptPaths::merge(KeptPaths&& later) {
  paths_ += later.paths_;
  std::ranges::move(later.batches_, std::back_inserter(batches_));
}

// Only the last batch can be incomplete, so the padding is cut off at the end.
std::vector<double> KeptPaths::row(int index) const {
  std::vector<double> numbers;
  numbers.reserve(batches_.size() * kBatch);
  for (const Matrix& batch : batches_) {
    numbers.insert(numbers.end(), batch[index].begin(), batch[index].end());
  }
  numbers.resize(paths_);
  return numbers;
}

// Sums are taken about the median, so that a constant sample has a deviation of exactly zero.
Distribution distribution_of(std::vector<double> sample) {
  const int count = count_of(sample);
  Distribution distribution;
  auto rest = sample.begin();
  for (int k = 0; k < count_of(kPercentiles); ++k) {
    const auto rank = sample.begin() + std::lround(kPercentiles[k] / 100.0 * (count - 1));
    std::nth_element(rest, rank, sample.end());
    distribution.percentiles[k] = *rank;
    rest = rank;
  }
  const double median = distribution.percentiles[kPercentiles.size() / 2];
  double sum = 0;
  double squares = 0;
  for (const double number : sample) {
    sum += number - median;
    squares += (number - median) * (number - median);
  }
  distribution.mean = median + sum / count;
  distribution.deviation = std::sqrt(std::max(squares - sum * sum / count, 0.0) / (count - 1));
  return distribution;
}

Histogram make_histogram(std::vector<double> sample) {
  constexpr int kBins = 50;
  const int tail = count_of(sample) / 200;
  std::ranges::nth_element(sample, sample.begin() + tail);
  const double low = sample[tail];
  std::ranges::nth_element(sample, sample.end() - 1 - tail);
  const double high = sample[sample.size() - 1 - tail];
  if (high - low <= 1e-12 * std::abs(high)) {
    return {.edges = {low, high}, .shares = {1}};
  }
  const double width = (high - low) / kBins;
  Histogram histogram{.shares = std::vector<double>(kBins)};
  for (int bin = 0; bin <= kBins; ++bin) {
    histogram.edges.push_back(low + bin * width);
  }
  for (const double value : sample) {
    histogram.shares[static_cast<int>(std::clamp((value - low) / width, 0.0, kBins - 1.0))] += 1;
  }
  scale_by(histogram.shares, 1.0 / count_of(sample));
  return histogram;
}

}  // namespace pathwise
