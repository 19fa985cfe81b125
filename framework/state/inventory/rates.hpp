// Where one stage's trade can lead, as a function of the inventory before it.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/algebra/interval.hpp"
#include "pathwise/inventory.hpp"

namespace pathwise {

/// The numerical tolerances with which inventories are compared.
struct Resolution {
  /// Scales the tolerances to the largest inventory that the contract allows.
  Resolution(std::span<const InventoryTerms> terms, double initial, double grid_step);

  /// Shrinks a range to the multiples of `step` within it. Without a step, the range is unchanged.
  [[nodiscard]] Interval round_inward(Interval range) const;
  [[nodiscard]] bool is_empty(Interval range) const { return range.low > range.high + tolerance; }

  double step = 0;
  double tolerance = 0;  ///< Inventories this close differ by rounding alone.
  double gap = 0;        ///< The last inventory below a step in a rate lies this far from the step.
};

/// Turns each ramp of a rate that is narrower than Resolution::gap into a step, since rounding
/// would blur it.
void turn_ramps_into_steps(std::span<InventoryTerms> terms, const Resolution& resolution);

/// The volume of the largest trade.
double largest_change(const InventoryTerms& terms);

/// The inventories that the rates allow after a trade from `inventory`.
Interval reach_from(const InventoryTerms& terms, double inventory, double tolerance);

/// A range of inventories over which both rates are linear and keep their sign.
struct RatePiece {
  Interval from;
  Interval lowest;   ///< Where the least trade leads from each end of `from`.
  Interval highest;  ///< Where the greatest trade leads from each end of `from`.
  bool may_hold = false;
};

/// Splits `range` into pieces. They cover it, except for the gap just below each step.
std::vector<RatePiece> rate_pieces(const InventoryTerms& terms, Interval range,
                                   const Resolution& resolution);

/// The inventories that the rates allow after a trade from anywhere in `range`.
Interval reach_from(const InventoryTerms& terms, Interval range, const Resolution& resolution);

/// The trades that can make a kink in the value: none, or the least or most that the rates allow.
enum class TradeKind { no_trade, least, most };

/// Calls visit(inventory, target, kind) for each inventory of the piece from which a trade of some
/// TradeKind ends on one of `targets`. The targets are in rising order.
void for_each_origin(const RatePiece& piece, std::span<const double> targets,
                     const std::function<void(double, int, TradeKind)>& visit);

/// The inventories of `range` at which the best trade's value can have a concave kink, if the
/// continuation value has such kinks only at `targets`. They are sorted, and may repeat.
std::vector<double> possible_kinks(const InventoryTerms& terms, Interval range,
                                   std::span<const double> targets, const Resolution& resolution);

}  // namespace pathwise
