// How closely a reduced mixture must match the original's moments and option prices. The options
// are calls and puts on the mixture's variable itself, and serve only as test functions.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/algebra/mixture.hpp"

namespace pathwise {

using Parts = std::span<const NormalPart>;

/// What a reduction must achieve, in the units of the mixture's variable x.
struct ReductionAccuracy {
  double error = 0;  ///< The error allowed in the price of any call or put.
  double size = 0;   ///< The root mean square of one jump.
  double tilt = 0;   ///< Errors count as if the payoff were multiplied by exp(tilt * x).
  double share = 1;  ///< How much of each option's allowed error this reduction may use up.
};

/// The price of a call if `side` is 1, or of a put if it is -1.
double option_price(Parts parts, double side, double strike);

/// The interval that holds all but a negligible probability, both under the law itself and after
/// exponential tilting by exp(tilt * x).
std::array<double, 2> range_of(Parts parts, double tilt);

/// The errors that are allowed in the expectations under one law, whose mean is zero.
class MixtureTolerance {
 public:
  static constexpr int kMoments = 6;

  MixtureTolerance(const Mixture& law, const ReductionAccuracy& accuracy);

  [[nodiscard]] const ReductionAccuracy& accuracy() const { return accuracy_; }
  /// The error allowed in an option's price, which is smaller far out of the money.
  [[nodiscard]] double at(double strike) const;
  /// What some parts add to the probability, the first four moments and the mean of
  /// exp(tilt * x), each as a multiple of the error that it may have.
  [[nodiscard]] std::array<double, kMoments> moments_of(Parts parts) const;

 private:
  ReductionAccuracy accuracy_;
  double unit_;  // The moments are those of x / unit_.
  std::array<double, kMoments> moment_errors_{};
  double spacing_ = 0;
  std::vector<double> calls_;  // Their prices, from the mean outward and `spacing_` apart.
  std::vector<double> puts_;
};

}  // namespace pathwise
