// Toolkit: base classes for assets, and checks that explain why a contract is infeasible.
//
// - An asset that trades a volume derives from InventoryAsset, and gives each stage's terms.
// - Check a contract in the constructor, while the settings that a Limit points to still exist.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/inventory.hpp"
#include "pathwise/toolkit/settings.hpp"

namespace pathwise {

/// Implements capability() for an asset that has margins, and payoffs that are linear in the
/// prices. With any other payoff the value of a fixed plan would be wrong, which --verify detects.
inline const void* linear_asset_capability(const Margins& asset, std::string_view name) {
  static constexpr LinearPayoffs kLinear;
  if (name == LinearPayoffs::kName) {
    return &kLinear;
  }
  return name == Margins::kName ? &asset : nullptr;
}

/// An asset that trades a volume of one commodity. Its one payoff is the spot price.
class InventoryAsset : public Asset, public Inventory, public Margins {
 public:
  [[nodiscard]] std::vector<std::string> mode_names() const override { return {}; }
  [[nodiscard]] int initial_mode() const override { return 0; }
  [[nodiscard]] std::vector<Action> actions(int /*stage*/) const override { return {}; }

  [[nodiscard]] int payoff_count() const final { return 1; }
  void payoffs(int /*stage*/, Rows<const double> spots, Rows<double> out) const final {
    std::ranges::copy(spots[commodity_], out[0].begin());
  }

  [[nodiscard]] std::vector<Margin> margins(int stage) const final {
    Margin margin{-fair_price(stage), std::vector<double>(prices_.commodities().size())};
    margin.quantities[commodity_] = 1;
    return {margin};
  }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    if (name == Inventory::kName) {
      return static_cast<const Inventory*>(this);
    }
    return linear_asset_capability(*this, name);
  }

 protected:
  /// Reads the option `commodity`.
  explicit InventoryAsset(const Setup& setup)
      : prices_(setup.prices()),
        commodity_(find_commodity(prices_, setup.options()["commodity"],
                                  setup.options()["commodity"].text)) {}

  /// Throws InputError if a cost per unit traded is so far above the prices that rounding would
  /// swamp them. `rate` is the setting that can forbid those trades instead.
  void refuse_prohibitive(const Term<double>& cost, const Value& setting, const Value& rate,
                          int stages) const;

  /// The price against which the asset's margin is measured: by default, today's forward price.
  [[nodiscard]] virtual double fair_price(int stage) const {
    return prices_.initial_forward(commodity_, stage);
  }

 private:
  const PriceModel& prices_;
  int commodity_;
};

/// A bound on the inventory after a stage's trade, and the setting that it comes from.
struct Limit {
  double volume = 0;
  const Value* source = nullptr;  ///< Null if the limit comes from no setting.
};

/// The lower and upper limit on the inventory at each stage.
struct Limits {
  std::vector<Limit> floors;
  std::vector<Limit> ceilings;
};

/// The limits that are dated after the horizon; see Term::later(). If there are any, the
/// inventory's terms() must give the rates of stages beyond it too.
struct LaterLimits {
  std::vector<LaterEntry> floors;
  std::vector<LaterEntry> ceilings;
};

/// The phrases that check_feasible() puts into its messages.
struct Wording {
  std::string subject;  ///< What is limited, such as "an inventory".
  std::string start;    ///< What sets the initial inventory.
  std::string rising;   ///< The terms that limit how fast it rises.
  std::string falling;  ///< The terms that limit how fast it falls.
  std::string remark;   ///< Text that is appended to every message.
};

/// Returns "on 2025-04-01", or without dates "at stage 3".
std::string when_text(const Horizon& horizon, int stage);

/// Throws InputError if a setting's volume at a stage is above a limit.
void check_order(const Value& setting, double volume, const Limit& most, const Horizon& horizon,
                 int stage);

/// Throws InputError if no plan meets `limits`, which are those of the inventory's terms. It names
/// the first stage that fails and the terms that clash. It also throws if some plan would leave a
/// limit after the horizon out of reach.
void check_feasible(const Inventory& inventory, const Limits& limits, const Horizon& horizon,
                    const Wording& wording, const LaterLimits& later = {});

}  // namespace pathwise
