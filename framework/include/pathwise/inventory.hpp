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

/// That function. An inventory within `tolerance` below a step counts as on it.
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
  /// Functions of the inventory before the trade; a negative change removes. Two knots at one
  /// inventory make a step, and the second holds from there on.
  std::vector<Knot> least;
  std::vector<Knot> most;
  /// On the inventory after the trade.
  double floor = 0;
  double ceiling = std::numeric_limits<double>::infinity();

  UnitReward added;
  UnitReward removed;
  UnitReward held;  ///< Per unit after the trade. Its name is that of making no trade.
  /// Earned as a function of the inventory after the trade. It has no steps.
  std::vector<Knot> cash;
  /// The share of the inventory that is left at the next stage; in (0, 1].
  double kept = 1;
};

/// Capability of an asset: its one decision at each stage, the last included, is a trade. The host
/// works out which inventories keep all later limits within reach, and offers no others.
class PATHWISE_API Inventory {
 public:
  static constexpr std::string_view kName = "inventory";

  /// What results call it, as in "inventory 1750".
  [[nodiscard]] virtual std::string inventory_name() const = 0;
  [[nodiscard]] virtual double initial_inventory() const = 0;
  [[nodiscard]] virtual InventoryTerms terms(int stage) const = 0;

  /// Zero if any volume can be traded; the asset's modes and actions are then never asked for.
  /// Else inventories are multiples of this, all is kept, and the asset also lists the same trades
  /// as actions, for the methods that need those.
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
  /// `choice` counts the actions of that mode, in the order of Asset::actions().
  [[nodiscard]] virtual double inventory_after(int stage, int mode, int choice) const = 0;

 protected:
  ~InventoryLevels() = default;
};

/// Capability of an asset that may change the terms that it was given. The headline then says so.
class PATHWISE_API RoundedContract {
 public:
  static constexpr std::string_view kName = "rounded_contract";

  /// If any term was changed: a sentence or two that say how, and how to avoid it.
  [[nodiscard]] virtual std::optional<std::string> rounding() const = 0;

 protected:
  ~RoundedContract() = default;
};

}  // namespace pathwise
