// A capability of our own, which normal_prices offers and normal_calls asks for. The host knows
// nothing about it.
#pragma once

#include <pathwise/component.hpp>

/// Given the curves of an earlier stage, the first commodity's spot price is normal, and its mean
/// is its forward price.
class PATHWISE_API NormalSpots {
 public:
  static constexpr std::string_view kName = "examples.normal_spots";

  /// The standard deviation of the spot price of `stage`, as seen from the stage `from`.
  virtual double deviation(int stage, int from) const = 0;

 protected:
  ~NormalSpots() = default;
};
