#include "markets/jumps/strike_grid.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

/// Decides whether an interval between strikes is too wide to resolve the option prices in it.
class RefinementTest {
 public:
  RefinementTest(Parts parts, const MixtureTolerance& tolerance)
      : parts_(parts), tolerance_(tolerance), whole_(merged(parts)) {}

  bool needs_halving(double from, double distance) {
    return is_wide_for_the_moments(from, distance) || may_hide_ripples(from, distance) ||
           is_rough(from, distance) || is_rough(from + distance, distance);
  }

 private:
  // Whatever the options' tolerance, the moments need three strikes per standard deviation.
  [[nodiscard]] bool is_wide_for_the_moments(double from, double distance) const {
    const double deviation = std::sqrt(whole_.variance);
    return 3 * distance > deviation &&
           std::abs(from + distance / 2 - whole_.mean) < 3 * deviation + 1.5 * distance;
  }

  // Narrow parts may repeat at multiples of the jump size, which strikes as far apart would alias.
  [[nodiscard]] bool may_hide_ripples(double from, double distance) const {
    const double size = tolerance_.accuracy().size;
    double narrow = 0;
    for (auto part = std::ranges::lower_bound(parts_, from, {}, &NormalPart::mean);
         3 * distance > size && part != parts_.end() && part->mean < from + distance; ++part) {
      narrow += 4 * part->variance < size * size ? part->probability : 0;
    }
    return narrow * size > 10 * tolerance_.at(from);
  }

  // The eighth difference of the prices is tiny where the law is smooth, and large near an edge.
  bool is_rough(double strike, double distance) {
    constexpr std::array kWeights = {1, -8, 28, -56, 70, -56, 28, -8, 1};
    constexpr double kShare = 0.08;  // Parts of that width then follow an edge well enough.
    const double side = strike > whole_.mean ? 1 : -1;
    double difference = 0;
    double allowed = 0;
    for (int k = 0; k < count_of(kWeights); ++k) {
      const double at = strike + (k - 4) * distance;
      const double intrinsic = whole_.probability * std::max(side * (whole_.mean - at), 0.0);
      difference += kWeights[k] * (time_value(at) + intrinsic);
      allowed += std::abs(kWeights[k]) * tolerance_.at(at);
    }
    return std::abs(difference) > kShare * allowed;
  }

  double time_value(double strike) {
    const auto [known, is_new] = time_values_.try_emplace(strike);
    if (is_new) {
      known->second = option_price(parts_, strike > whole_.mean ? 1 : -1, strike);
    }
    return known->second;
  }

  Parts parts_;
  const MixtureTolerance& tolerance_;
  NormalPart whole_;
  std::map<double, double> time_values_;  // By strike.
};

}  // namespace

std::vector<double> resolving_strikes(Parts parts, const MixtureTolerance& tolerance, int most) {
  const auto [low, high] = range_of(parts, tolerance.accuracy().tilt);
  double distance =
      std::ldexp(1, std::ilogb(std::max(high - low, 4 * std::sqrt(merged(parts).variance)) / 4));
  std::vector<double> strikes = {(std::floor(low / distance) - 1) * distance};
  std::vector<double> open;  // The lower ends of the intervals that may have to be halved.
  while (strikes.back() < high + distance) {
    open.push_back(strikes.back());
    strikes.push_back(strikes.back() + distance);
  }
  RefinementTest test(parts, tolerance);
  for (; !open.empty(); distance /= 2) {
    for (const double from : std::exchange(open, {})) {
      if (test.needs_halving(from, distance)) {
        strikes.push_back(from + distance / 2);
        open.insert(open.end(), {from, strikes.back()});
      }
      if (count_of(strikes) > most) {
        return {};
      }
    }
  }
  std::ranges::sort(strikes);
  return strikes;
}

}  // namespace pathwise
