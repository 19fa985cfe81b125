// The mean of a quantity over weighted paths, and a standard error that allows for rare values.
#pragma once

#include <span>
#include <vector>

#include "base/algebra/error_parts.hpp"
#include "base/kernels/kernels.hpp"
#include "bounds/paths/path_source.hpp"

namespace pathwise {

/// The self-normalised importance sampling estimate, over the means of antithetic pairs. Sums are
/// taken about one of the values (the origin), so a constant sample has an error of exactly zero.
class WeightedMean {
 public:
  /// One that also has error_parts().
  static WeightedMean with_groups() {
    WeightedMean mean;
    mean.groups_.resize(ErrorParts::kGroups);
    return mean;
  }

  /// `values` has a number per path of the batch.
  void add(std::span<const double> values, const BatchWeights& weights);
  void merge(WeightedMean other);

  [[nodiscard]] Estimate estimate() const;
  /// `widened_error` is estimate()'s, with any allowance for paths that the sample has missed.
  [[nodiscard]] ErrorParts error_parts(double widened_error) const;

  /// How much the outermost sampled pairs contribute to the mean. Unless this is small, more
  /// probably lies beyond the sampled region.
  [[nodiscard]] double edge_contribution() const {
    return sums_.first[0] > 0 ? edge_ / sums_.first[0] : 0;
  }

  /// The largest distance of a pair from the origin, scaled down if its weight is negligible.
  [[nodiscard]] double largest_deviation() const { return largest_deviation_; }

  [[nodiscard]] double pairs() const { return pairs_; }
  /// The number of pairs whose value differs from the origin.
  [[nodiscard]] double varied_pairs() const { return varied_; }

 private:
  struct Group {
    double weight = 0;
    double sum = 0;  // Of weight * (value - origin).
  };

  void move_origin(double origin);
  /// A copy whose origin is the mean.
  [[nodiscard]] WeightedMean centred() const;

  double origin_ = 0;
  double pairs_ = 0;
  double varied_ = 0;
  kernels::PowerSums sums_;  // Weighted sums of the powers of (value - origin).
  std::vector<Group> groups_;
  double edge_ = 0;
  double largest_deviation_ = 0;
};

}  // namespace pathwise
