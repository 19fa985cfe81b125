// Where one stage's trade can lead, as a function of the inventory before it.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "base/algebra/interval.hpp"
#include "pathwise/inventory.hpp"

namespace pathwise {

/// How inventories are told apart.
struct Resolution {
  /// From the size of the inventories that a contract can have.
  Resolution(std::span<const InventoryTerms> terms, double initial, double grid_step);

  /// The multiples of `step` within a range, or the range if there is no step.
  [[nodiscard]] Interval inward(Interval range) const;
  [[nodiscard]] bool is_empty(Interval range) const { return range.low > range.high + tolerance; }

  double step = 0;
  double tolerance = 0;  ///< Inventories this close differ by rounding alone.
  double gap = 0;        ///< The last inventory below a step in a rate is this far from it.
};

/// Makes a step of each ratchet that is narrower than a step's gap, since rounding would blur it.
void make_steps(std::span<InventoryTerms> terms, const Resolution& resolution);

/// The volume of the largest trade.
double largest_change(const InventoryTerms& terms);

/// The inventories that the rates allow after a trade from `inventory`.
Interval reach_from(const InventoryTerms& terms, double inventory, double tolerance);

/// Inventories over which both rates are linear and keep their sign.
struct RatePiece {
  Interval from;
  Interval lowest;   ///< What the least trade leads to, from each end of `from`.
  Interval highest;  ///< Likewise.
  bool may_hold = false;
};

/// Covers `range`, but for the gaps below steps.
std::vector<RatePiece> rate_pieces(const InventoryTerms& terms, Interval range,
                                   const Resolution& resolution);

/// All that the rates allow after a trade from somewhere in `range`.
Interval reach_from(const InventoryTerms& terms, Interval range, const Resolution& resolution);

enum class Extreme { no_trade, least, most };

/// Calls visit(inventory, target, extreme) for each inventory of the piece from which such a trade
/// ends on one of the `targets`, which rise.
void for_each_origin(const RatePiece& piece, std::span<const double> targets,
                     const std::function<void(double, int, Extreme)>& visit);

/// The inventories of `range` at which the best trade's value can bend down, if what follows it
/// does so only at `targets`. They rise, and may repeat.
std::vector<double> possible_bends(const InventoryTerms& terms, Interval range,
                                   std::span<const double> targets, const Resolution& resolution);

}  // namespace pathwise
