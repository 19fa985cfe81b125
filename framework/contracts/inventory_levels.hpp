// Lets results speak of volumes where an inventory is taken as modes and listed actions.
#pragma once

#include <string>
#include <string_view>

namespace pathwise {

/// Capability of an asset. Each of its actions lasts one stage.
class InventoryLevels {
 public:
  static constexpr std::string_view kName = "pathwise.inventory_levels";

  [[nodiscard]] virtual std::string inventory_name() const = 0;
  [[nodiscard]] virtual double inventory_in(int mode) const = 0;
  /// `choice` counts the actions of that mode, in the order of Asset::actions().
  [[nodiscard]] virtual double inventory_after(int stage, int mode, int choice) const = 0;

 protected:
  ~InventoryLevels() = default;
};

}  // namespace pathwise
