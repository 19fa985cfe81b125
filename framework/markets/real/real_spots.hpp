// One commodity's spot price during a horizon.
#pragma once

#include <span>
#include <vector>

#include "base/calendar/delivery.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {

/// A step function of time: each price holds until the next, and the last for ever.
class RealSpots {
 public:
  /// From a price for each stage.
  RealSpots(const Horizon& horizon, std::span<const double> prices);

  /// From `source`, an entry of `spot_history`. It reads on for `months_beyond` after the horizon,
  /// as far as there are prices. Throws InputError unless they last through the horizon.
  RealSpots(const Setup& setup, const Value& source, int months_beyond);

  [[nodiscard]] double at(Seconds moment) const { return prices_[step_at(moment)]; }
  [[nodiscard]] double mean(const TimeSpan& span) const;

 private:
  [[nodiscard]] int step_at(Seconds moment) const;

  std::vector<Seconds> begins_;
  std::vector<double> prices_;
};

}  // namespace pathwise
