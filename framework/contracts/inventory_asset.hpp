// What the assets that trade a volume of one commodity share. Their one payoff is its spot price.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "contracts/capabilities.hpp"
#include "numerics/lookup.hpp"
#include "pathwise/inventory.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {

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

  /// Trades turn on whether the price is above or below this: by default, what is usual then.
  [[nodiscard]] virtual double fair_price(int stage) const {
    return prices_.initial_forward(commodity_, stage);
  }

 private:
  const PriceModel& prices_;
  int commodity_;
};

}  // namespace pathwise
