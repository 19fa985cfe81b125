// Some numbers of each of the first ordinary paths, for what sums cannot give.
#pragma once

#include <span>
#include <vector>

#include "bounds/behaviour/behaviour.hpp"
#include "bounds/paths/weighted_mean.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

class KeptPaths {
 public:
  /// It keeps fewer than `most_paths` if the rows are many, so that memory stays bounded.
  KeptPaths(int rows, int most_paths);

  /// Over all shards together.
  [[nodiscard]] double memory_bytes(int paths) const;

  /// Begins a batch. Gives its rows, all zero, or none if it is not kept.
  Rows<double> open(int batch, const BatchWeights& weights);
  /// `later` is of the paths that follow this one's.
  void merge(KeptPaths&& later);

  /// A number per path.
  [[nodiscard]] std::vector<double> row(int index) const;

 private:
  int rows_;
  int most_batches_;
  int paths_ = 0;
  std::vector<Matrix> batches_;
};

/// Each percentile is one of the sample's own numbers.
Distribution distribution_of(std::vector<double> sample);

/// Bins that cover all but the far tails of a sample.
Histogram make_histogram(std::vector<double> sample);

}  // namespace pathwise
