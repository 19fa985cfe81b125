#include "bounds/paths/weighted_mean.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace pathwise {
namespace {

// About the weight of a pair six standard deviations out.
constexpr double kNegligibleWeight = 1e-7;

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
  for (int pair = 0; pair < pairs && !groups_.empty(); ++pair) {
    Group& group = groups_[weights.place % (ErrorParts::kGroups / kPairs) * kPairs + pair];
    group.weight += pair_weights[pair];
    group.sum += pair_weights[pair] * offsets[pair];
  }
  pairs_ += pairs;
  varied_ += varied;
  largest_deviation_ = largest_deviation;
}

void WeightedMean::move_origin(double origin) {
  shift_powers(sums_.first, origin_ - origin);
  shift_powers(sums_.second, origin_ - origin);
  shift_powers(sums_.fourth, origin_ - origin);
  for (Group& group : groups_) {
    group.sum += (origin_ - origin) * group.weight;
  }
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
  for (int group = 0; group < count_of(groups_); ++group) {
    groups_[group].weight += other.groups_[group].weight;
    groups_[group].sum += other.groups_[group].sum;
  }
  pairs_ += other.pairs_;
  varied_ += other.varied_;
  edge_ += other.edge_;
  largest_deviation_ = std::max(largest_deviation_, other.largest_deviation_);
}

WeightedMean WeightedMean::centred() const {
  WeightedMean centred = *this;
  centred.move_origin(origin_ + sums_.first[1] / sums_.first[0]);
  return centred;
}

Estimate WeightedMean::estimate() const {
  if (pairs_ == 0) {
    return {};
  }
  const WeightedMean about_mean = centred();
  const double variance = variance_with_rare_values(std::max(about_mean.sums_.second[2], 0.0),
                                                    about_mean.sums_.fourth[4]);
  return {about_mean.origin_, std::sqrt(variance) / sums_.first[0]};
}

ErrorParts WeightedMean::error_parts(double widened_error) const {
  const double sampled = estimate().se;
  ErrorParts parts{.unsampled =
                       std::sqrt(std::max(widened_error * widened_error - sampled * sampled, 0.0))};
  if (sampled > 0) {
    parts.groups.resize(groups_.size());
    std::ranges::transform(centred().groups_, parts.groups.begin(),
                           [&](const Group& group) { return group.sum / sums_.first[0]; });
  }
  return parts;
}

}  // namespace pathwise
