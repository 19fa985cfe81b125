#include "markets/jumps/tolerance.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

double option_price(Parts parts, double side, double strike) {
  constexpr double kReach = 9;  // In deviations. Beyond it, a part's option has no time value.
  double sum = 0;
  for (const auto& [probability, mean, variance] : parts) {
    const double position = side * (mean - strike);
    sum += probability * (position * position < kReach * kReach * variance
                              ? mean_hinge(position, std::sqrt(variance))
                              : std::max(position, 0.0));
  }
  return sum;
}

std::array<double, 2> range_of(Parts parts, double tilt) {
  constexpr double kNegligible = 1e-14;
  double low = merged(parts).mean;
  double high = low;
  for (const NormalPart& part : parts) {
    for (const double each : {0.0, tilt}) {
      const double log_excess = std::log(part.probability / kNegligible) + log_mean_exp(part, each);
      if (log_excess > 0) {
        const double reach = std::sqrt(2 * std::min(log_excess, 32.0) * part.variance);
        low = std::min(low, part.mean + each * part.variance - reach);
        high = std::max(high, part.mean + each * part.variance + reach);
      }
    }
  }
  return {low, high};
}

MixtureTolerance::MixtureTolerance(const Mixture& law, const ReductionAccuracy& accuracy)
    : accuracy_(accuracy), unit_(std::hypot(std::sqrt(merged(law).variance), accuracy.size / 8)) {
  constexpr double kMomentError = 1e-9;
  moment_errors_.fill(1);
  std::ranges::transform(moments_of(law), moment_errors_.begin(), [](double moment) {
    return kMomentError * std::max(std::abs(moment), 1.0);
  });
  const auto [low, high] = range_of(law, accuracy.tilt);
  spacing_ = std::max((high - low) / 64, accuracy.size / 4);
  for (const auto& [side, prices] : {std::pair(1.0, &calls_), std::pair(-1.0, &puts_)}) {
    // Each price is taken one place nearer the mean, or it would be 0 at an edge of the law.
    for (int place = -1; (place - 2) * spacing_ < (side > 0 ? high : -low); ++place) {
      prices->push_back(option_price(law, side, side * place * spacing_));
    }
  }
}

double MixtureTolerance::at(double strike) const {
  // The allowed error lies between these shares of the option's price, unless the option is almost
  // worthless.
  constexpr double kLargestShare = 2e-3;
  constexpr double kLeastShare = 1e-6;
  const std::vector<double>& prices = strike > 0 ? calls_ : puts_;
  const double price =
      prices[static_cast<int>(std::min(std::abs(strike) / spacing_, count_of(prices) - 1.0))];
  const double error = accuracy_.error * std::clamp(std::exp(-accuracy_.tilt * strike), 1e-6, 1.0);
  return accuracy_.share *
         std::max(std::clamp(kLargestShare * price, 1e-3 * error, error), kLeastShare * price);
}

std::array<double, MixtureTolerance::kMoments> MixtureTolerance::moments_of(Parts parts) const {
  std::array<double, kMoments> sums{};
  for (const NormalPart& part : parts) {
    const double m = part.mean / unit_;
    const double v = part.variance / (unit_ * unit_);
    add_scaled(
        sums, part.probability,
        std::array{1.0, m, m * m + v, m * (m * m + 3 * v), m * m * (m * m + 6 * v) + 3 * v * v,
                   std::exp(log_mean_exp(part, accuracy_.tilt))});
  }
  std::ranges::transform(sums, moment_errors_, sums.begin(), std::divides());
  return sums;
}

}  // namespace pathwise
