#include "bounds/paths/weighted_mean.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace pathwise {
namespace {

// A count of k events is consistent, at three standard errors, with a mean of about k + 9.
constexpr double kUnseenPairs = 9;
constexpr double kNegligibleWeight =
    1e-7;  // About the weight of a pair six standard deviations out.

/// Turns sums of the powers of x into those of x + shift, by the binomial theorem.
void shift_powers(std::span<double> sums, double shift) {
  for (int lowest = 1; lowest < count_of(sums); ++lowest) {
    for (int power = count_of(sums) - 1; power >= lowest; --power) {
      sums[power] += shift * sums[power - 1];
    }
  }
}

}  // namespace

void WeightedMean::add(std::span<const double> values, const BatchWeights& weights) {
  const int pairs = weights.paths / 2;
  const auto value = [&](int pair) { return (values[2 * pair] + values[2 * pair + 1]) / 2; };
  std::array<double, kPairs> pair_weights{};
  std::copy_n(weights.of_pair.begin(), pairs, pair_weights.begin());
  if (pairs_ == 0) {
    origin_ =
        value(static_cast<int>(std::ranges::max_element(pair_weights) - pair_weights.begin()));
  }
  std::array<double, kPairs> offsets{};
  int varied = 0;
  double largest_deviation = largest_deviation_;
  for (int pair = 0; pair < pairs; ++pair) {
    offsets[pair] = value(pair) - origin_;
    const double size = std::abs(pair_weights[pair] * offsets[pair]);
    const double divisor = std::max(pair_weights[pair], kNegligibleWeight);
    varied += size != 0 ? 1 : 0;
    if (size > largest_deviation * divisor) {
      largest_deviation = size / divisor;
    }
    if (weights.at_edge[pair]) {
      edge_ += size;
    }
  }
  kernels::add_powers(offsets, pair_weights, sums_);
  pairs_ += pairs;
  varied_ += varied;
  largest_deviation_ = largest_deviation;
}

void WeightedMean::move_origin(double origin) {
  shift_powers(sums_.first, origin_ - origin);
  shift_powers(sums_.second, origin_ - origin);
  shift_powers(sums_.fourth, origin_ - origin);
  origin_ = origin;
}

void WeightedMean::merge(WeightedMean other) {
  if (pairs_ == 0) {
    origin_ = other.origin_;
  }
  other.move_origin(origin_);
  add_scaled(sums_.first, 1, other.sums_.first);
  add_scaled(sums_.second, 1, other.sums_.second);
  add_scaled(sums_.fourth, 1, other.sums_.fourth);
  pairs_ += other.pairs_;
  varied_ += other.varied_;
  edge_ += other.edge_;
  largest_deviation_ = std::max(largest_deviation_, other.largest_deviation_);
}

// When a few pairs make up the variance, the sample may have had too few of them, and then both its
// mean and its variance are too small. So kUnseenPairs more pairs of their size are added to the
// variance. That size is the sum of fourth powers over the sum of squares.
Estimate WeightedMean::estimate() const {
  if (pairs_ == 0) {
    return {};
  }
  WeightedMean centred = *this;
  centred.move_origin(origin_ + sums_.first[1] / sums_.first[0]);
  const double squares = std::max(centred.sums_.second[2], 0.0);
  const double large_pair_square =
      squares > 0 ? std::clamp(centred.sums_.fourth[4] / squares, 0.0, squares) : 0;
  return {centred.origin_,
          std::sqrt(squares +
                    kUnseenPairs * (std::isnan(large_pair_square) ? squares : large_pair_square)) /
              sums_.first[0]};
}

}  // namespace pathwise
