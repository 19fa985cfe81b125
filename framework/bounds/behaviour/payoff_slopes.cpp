#include "bounds/behaviour/payoff_slopes.hpp"

#include <algorithm>
#include <cmath>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

// A central difference is exact for payoffs that are piecewise linear, and asks nothing more of the
// asset.
Rows<const double> payoff_slopes(const Problem& problem, const Curves& curves, int commodity) {
  thread_local Matrix spots;
  thread_local Matrix up;
  thread_local Matrix down;
  const int payoffs = problem.asset->payoff_count();
  const std::span<const double> spot = curves.spots()[commodity];
  std::ranges::copy(curves.spots().all(), spots.reshape(problem.commodities, kBatch).data());

  // The scale of the bump. Under normal dynamics the forward price alone may be nearly zero.
  const double level =
      std::max(std::abs(problem.prices->initial_forward(commodity, curves.stage())),
               -std::ranges::min(spot));
  // A power of two, so that the bumped prices are exact. A large one loses fewer digits.
  const int halvings = find_capability<LinearPayoffs>(*problem.asset) != nullptr ? 4 : 20;
  const double bump = std::ldexp(1.0, (level > 0 ? std::ilogb(level) : 0) - halvings);
  std::ranges::transform(spot, spots[commodity].begin(), [bump](double x) { return x + bump; });
  problem.asset->payoffs(curves.stage(), spots, up.reshape(payoffs, kBatch));
  std::ranges::transform(spot, spots[commodity].begin(), [bump](double x) { return x - bump; });
  problem.asset->payoffs(curves.stage(), spots, down.reshape(payoffs, kBatch));
  add_scaled(up.all(), -1, down.all());
  scale_by(up.all(), 1 / (2 * bump));
  return up;
}

}  // namespace pathwise
