// Stores a few numbers for each of the first ordinary paths, for percentiles and histograms.
#pragma once

#include <vector>

#include "bounds/behaviour/behaviour.hpp"
#include "bounds/paths/path_source.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

class KeptPaths {
 public:
  /// It keeps fewer than `most_paths` if the rows are many, so that memory stays bounded.
  KeptPaths(int rows, int most_paths);

  /// The memory that all shards together take.
  [[nodiscard]] double memory_bytes(int paths) const;

  /// Begins a batch, and returns its rows, all zero. A batch that is not kept gets no rows.
  Rows<double> begin_batch(int batch, const BatchWeights& weights);
  /// `later` holds the paths that follow this object's.
  void merge(KeptPaths&& later);

  /// Returns one row, with a number for each path that was kept.
  [[nodiscard]] std::vector<double> row(int index) const;

 private:
  int rows_;
  int most_batches_;
  int paths_ = 0;
  std::vector<Matrix> batches_;
};

/// Percentiles are order statistics of the sample, without interpolation.
Distribution distribution_of(std::vector<double> sample);

/// The bins span the sample from its 0.5th to its 99.5th percentile.
Histogram make_histogram(std::vector<double> sample);

}  // namespace pathwise
