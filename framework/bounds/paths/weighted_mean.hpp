// The mean of a quantity over weighted paths, and a standard error that allows for rare values.
#pragma once

#include <array>
#include <span>

#include "base/algebra/estimate.hpp"
#include "base/kernels/kernels.hpp"
#include "bounds/paths/path_source.hpp"

namespace pathwise {

/// Works on the means of antithetic pairs, and divides by the sum of the weights. Sums are taken
/// about one of the numbers, so equal numbers have no error at all.
class WeightedMean {
 public:
  /// `values` has a number per path of the batch.
  void add(std::span<const double> values, const BatchWeights& weights);
  void merge(WeightedMean other);

  [[nodiscard]] Estimate estimate() const;

  /// The part of the mean that comes from the edge of the sample. Unless that is small, more of it
  /// lies beyond.
  [[nodiscard]] double edge() const { return sums_.first[0] > 0 ? edge_ / sums_.first[0] : 0; }

  /// How far a pair lies from a typical one, at most, leaving out those that all but never occur.
  [[nodiscard]] double excursion() const { return excursion_; }

  [[nodiscard]] double pairs() const { return pairs_; }
  /// How many of them differ from a typical one.
  [[nodiscard]] double varied_pairs() const { return varied_; }

 private:
  void move_origin(double origin);

  double origin_ = 0;
  double pairs_ = 0;
  double varied_ = 0;
  kernels::PowerSums sums_;  // Of the values less the origin.
  double edge_ = 0;
  double excursion_ = 0;
};

}  // namespace pathwise
