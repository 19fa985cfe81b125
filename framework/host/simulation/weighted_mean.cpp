#include "host/simulation/weighted_mean.hpp"

#include <algorithm>
#include <cmath>

namespace pathwise {
namespace {

// A count of k events is consistent, at three standard errors, with a mean of about k + 9.
constexpr double kUnseenPairs = 9;
constexpr double kFaintWeight = 1e-7;  // About that of a pair six standard deviations out.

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
  if (pairs_ == 0) {
    const auto counted = std::span(weights.of_pair).first(pairs);
    origin_ = value(static_cast<int>(std::ranges::max_element(counted) - counted.begin()));
  }
  WeightedMean sums = *this;  // In registers.
  for (int pair = 0; pair < pairs; ++pair) {
    const double weight = weights.of_pair[pair];
    const double term = weight * (value(pair) - sums.origin_);
    const std::array squares = {weight * weight, weight * term, term * term};
    sums.first_[0] += weight;
    sums.first_[1] += term;
    for (int power = 0; power < 3; ++power) {
      sums.second_[power] += squares[power];
    }
    for (int power = 0; power < 5; ++power) {
      sums.fourth_[power] += squares[power / 2] * squares[(power + 1) / 2];
    }
    sums.varied_ += term != 0 ? 1 : 0;
    sums.excursion_ = std::max(sums.excursion_, std::abs(term) / std::max(weight, kFaintWeight));
    sums.edge_ += weights.at_edge[pair] ? std::abs(term) : 0;
  }
  sums.pairs_ += pairs;
  *this = sums;
}

void WeightedMean::move_origin(double origin) {
  shift_powers(first_, origin_ - origin);
  shift_powers(second_, origin_ - origin);
  shift_powers(fourth_, origin_ - origin);
  origin_ = origin;
}

void WeightedMean::merge(WeightedMean other) {
  if (pairs_ == 0) {
    origin_ = other.origin_;
  }
  other.move_origin(origin_);
  add_scaled(first_, 1, other.first_);
  add_scaled(second_, 1, other.second_);
  add_scaled(fourth_, 1, other.fourth_);
  pairs_ += other.pairs_;
  varied_ += other.varied_;
  edge_ += other.edge_;
  excursion_ = std::max(excursion_, other.excursion_);
}

// When a few pairs make up the variance, the sample may have had too few of them, and then both its
// mean and its variance are too small. So some more of that size are counted in.
Estimate WeightedMean::estimate() const {
  if (pairs_ == 0) {
    return {};
  }
  WeightedMean centred = *this;
  centred.move_origin(origin_ + first_[1] / first_[0]);
  const double squares = std::max(centred.second_[2], 0.0);
  const double large = squares > 0 ? std::clamp(centred.fourth_[4] / squares, 0.0, squares) : 0;
  return {centred.origin_,
          std::sqrt(squares + kUnseenPairs * (std::isnan(large) ? squares : large)) / first_[0]};
}

}  // namespace pathwise
