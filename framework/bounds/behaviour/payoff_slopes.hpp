// The volumes of each commodity that decisions trade.
#pragma once

#include "pathwise/problem.hpp"
#include "state/space/position.hpp"

namespace pathwise {

/// The derivative of each payoff in one commodity's spot price, on each path: the volume that it
/// sells. The view is valid until this thread's next call.
Rows<const double> payoff_slopes(const Problem& problem, const Curves& curves, int commodity);

/// It is negative for a purchase.
inline double volume_sold(const Decision& decision, Rows<const double> slopes, int path) {
  double volume = 0;
  for (const auto& [payoff, amount] : decision.legs) {
    volume += amount != 0 ? amount * slopes[payoff][path] : 0;
  }
  return volume;
}

}  // namespace pathwise
