// The limits on an inventory, and why an impossible contract is impossible.
#pragma once

#include <string>
#include <vector>

#include "pathwise/inventory.hpp"
#include "pathwise/plugin.hpp"
#include "readers/time/horizon.hpp"

namespace pathwise {

/// A bound on the inventory after a stage's trade, and the setting that it comes from.
struct Limit {
  double volume = 0;
  const Value* source = nullptr;  ///< Valid while the plugin is being built.
};

/// By stage.
struct Limits {
  std::vector<Limit> floors;
  std::vector<Limit> ceilings;
};

/// How messages speak of a contract.
struct Wording {
  std::string subject;  ///< Such as "an inventory".
  std::string start;    ///< What it begins with.
  std::string rising;   ///< The terms that limit its rise,
  std::string falling;  ///< and its fall.
  std::string remark;   ///< Follows every message.
};

/// "on 2025-04-01", or "at stage 3".
std::string when_text(const Horizon& horizon, int stage);

/// Throws InputError if a setting's volume at a stage is above a limit.
void check_order(const Value& setting, double volume, const Limit& most, const Horizon& horizon,
                 int stage);

/// `limits` are those of the inventory's terms. Throws InputError, naming the first stage at which
/// no plan meets them and the terms that clash.
void check_feasible(const Inventory& inventory, const Limits& limits, const Horizon& horizon,
                    const Wording& wording);

}  // namespace pathwise
