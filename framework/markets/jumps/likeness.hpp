// How closely a mixture of few parts must follow one of many.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "base/algebra/mixture.hpp"

namespace pathwise {

using Parts = std::span<const NormalPart>;

/// In the units of the law.
struct Likeness {
  double error = 0;  ///< Allowed in the price of any call or put.
  double size = 0;   ///< The root of the mean square of one jump.
  double tilt = 0;   ///< Errors count as if the payoff were multiplied by exp(tilt * x).
  double share = 1;  ///< How much of each option's allowed error this reduction may use up.
};

/// The price of a call if `side` is 1, or of a put if it is -1.
double option_price(Parts parts, double side, double strike);

/// From the lowest to the highest number that holds any probability worth counting, under the law
/// itself or under its weight exp(tilt * x).
std::array<double, 2> range_of(Parts parts, double tilt);

/// The errors that are allowed in the expectations under one law, whose mean is zero.
class Tolerance {
 public:
  static constexpr int kMoments = 6;

  Tolerance(const Mixture& law, const Likeness& likeness);

  [[nodiscard]] const Likeness& likeness() const { return likeness_; }
  /// In the price of an option. It is less far out of the money.
  [[nodiscard]] double at(double strike) const;
  /// What some parts add to the probability, the first four moments and the mean of
  /// exp(tilt * x), each as a multiple of the error that it may have.
  [[nodiscard]] std::array<double, kMoments> moments_of(Parts parts) const;

 private:
  Likeness likeness_;
  double unit_;  // Of the moments.
  std::array<double, kMoments> moment_errors_{};
  double spacing_ = 0;
  std::vector<double> calls_;  // Their prices, from the mean outward and `spacing_` apart.
  std::vector<double> puts_;
};

}  // namespace pathwise
