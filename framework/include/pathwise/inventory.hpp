// Assets whose state is a volume, such as what is in store or what has been taken so far.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/asset.hpp"

namespace pathwise {

/// A point of a function of the inventory. The function is linear between its knots, constant
/// beyond the outer ones, and zero if there are none. Knots are in rising order of inventory.
struct Knot {
  double inventory = 0;
  double value = 0;

  bool operator==(const Knot&) const = default;
};

/// Evaluates the function that `knots` define. An inventory within `tolerance` below a step counts
/// as being at the step.
inline double value_at(std::span<const Knot> knots, double inventory, double tolerance) {
  if (knots.empty()) {
    return 0;
  }
  const auto above = std::ranges::upper_bound(knots, inventory + tolerance, {}, &Knot::inventory);
  if (above == knots.begin() || above == knots.end()) {
    return (above == knots.begin() ? knots.front() : knots.back()).value;
  }
  const Knot& below = above[-1];
  return std::lerp(
      below.value, above->value,
      std::max(inventory - below.inventory, 0.0) / (above->inventory - below.inventory));
}

/// Each unit earns `cash + amount * payoff(spot prices)`, as an Action does.
struct UnitReward {
  int name = 0;  ///< Index into Asset::action_names().
  double cash = 0;
  int payoff = kNoPayoff;
  double amount = 0;
};

/// One stage's trade, which changes the inventory by any volume from `least` to `most`.
struct InventoryTerms {
  /// The smallest and largest change, as functions of the inventory before the trade. A negative
  /// change is a withdrawal. Two knots at one inventory make a step, and the second applies there.
  std::vector<Knot> least;
  std::vector<Knot> most;
  /// The limits on the inventory after the trade.
  double floor = 0;
  double ceiling = std::numeric_limits<double>::infinity();

  UnitReward added;
  UnitReward removed;
  UnitReward held;  ///< Earned per unit held after the trade. Its name labels making no trade.
  /// A further reward, as a continuous function of the inventory after the trade.
  std::vector<Knot> cash;
  /// The share of the inventory that is left at the next stage; in (0, 1].
  double kept = 1;
};

/// Capability of an asset whose one decision at each stage, the last included, is a trade. The
/// framework allows only the inventories from which all later limits can still be met.
class PATHWISE_API Inventory {
 public:
  static constexpr std::string_view kName = "inventory";

  /// The inventory's name in results, as in "inventory 1750".
  [[nodiscard]] virtual std::string inventory_name() const = 0;
  [[nodiscard]] virtual double initial_inventory() const = 0;
  [[nodiscard]] virtual InventoryTerms terms(int stage) const = 0;

  /// Zero if any volume can be traded; the asset's modes and actions are then never asked for.
  /// Otherwise inventories are multiples of this step, InventoryTerms::kept must be 1, and the
  /// asset also lists the same trades as actions, for the methods that need a finite list.
  [[nodiscard]] virtual double inventory_step() const { return 0; }

  /// The name of the option with which users set that step, if the asset has one. Messages suggest
  /// it where a method needs listed actions.
  [[nodiscard]] virtual std::string step_option() const { return {}; }

 protected:
  ~Inventory() = default;
};

/// Capability of an asset that lists an inventory as modes, and trades as actions of one stage.
/// Results can then speak of volumes.
class PATHWISE_API InventoryLevels {
 public:
  static constexpr std::string_view kName = "inventory_levels";

  [[nodiscard]] virtual std::string inventory_name() const = 0;
  [[nodiscard]] virtual double inventory_in(int mode) const = 0;
  /// The inventory after an action. `choice` indexes the mode's actions, in the order of
  /// Asset::actions().
  [[nodiscard]] virtual double inventory_after(int stage, int mode, int choice) const = 0;

 protected:
  ~InventoryLevels() = default;
};

/// Capability of an asset that may round the terms that it was given, for example to a grid. The
/// results then call the value that of the rounded contract.
class PATHWISE_API RoundedContract {
 public:
  static constexpr std::string_view kName = "rounded_contract";

  /// Says in a sentence or two what was changed and how to avoid that. Empty if nothing was.
  [[nodiscard]] virtual std::optional<std::string> rounding() const = 0;

 protected:
  ~RoundedContract() = default;
};

}  // namespace pathwise
