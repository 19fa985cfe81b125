#include "bounds/behaviour/payoff_slopes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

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
  // A linear payoff has the same slope everywhere, and loses no digits to a large bump around zero.
  const bool is_linear = find_capability<LinearPayoffs>(*problem.asset) != nullptr;
  if (is_linear) {
    std::ranges::fill(spots.all(), 0.0);
  }
  // A power of two, so that the bumped prices are exact.
  const double bump = std::ldexp(1.0, (level > 0 ? std::ilogb(level) : 0) - (is_linear ? 0 : 20));
  for (const auto& [move, payoffs_there] : {std::pair(bump, &up), {-bump, &down}}) {
    std::ranges::transform(spot, spots[commodity].begin(),
                           [&, move = move](double x) { return is_linear ? move : x + move; });
    problem.asset->payoffs(curves.stage(), spots, payoffs_there->reshape(payoffs, kBatch));
  }
  add_scaled(up.all(), -1, down.all());
  scale_by(up.all(), 1 / (2 * bump));
  return up;
}

}  // namespace pathwise
