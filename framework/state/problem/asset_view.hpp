// The base of an asset that is another one with something changed.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "pathwise/inventory.hpp"

namespace pathwise {

/// It passes every call on to the other asset, whose stage `first` is its own stage 0. It offers
/// those of the framework's capabilities that the other has.
class AssetView : public Asset, public Margins, public Inventory, public InventoryLevels {
 public:
  [[nodiscard]] std::vector<std::string> mode_names() const override {
    return asset_->mode_names();
  }
  [[nodiscard]] std::vector<std::string> action_names() const override {
    return asset_->action_names();
  }
  [[nodiscard]] int initial_mode() const override { return asset_->initial_mode(); }
  [[nodiscard]] std::vector<Action> actions(int stage) const override {
    return asset_->actions(first_ + stage);
  }
  [[nodiscard]] int payoff_count() const override { return asset_->payoff_count(); }
  void payoffs(int stage, Rows<const double> spots, Rows<double> out) const override {
    asset_->payoffs(first_ + stage, spots, out);
  }

  [[nodiscard]] std::vector<Margin> margins(int stage) const override {
    return margins_->margins(first_ + stage);
  }

  [[nodiscard]] std::string inventory_name() const override {
    return inventory_ != nullptr ? inventory_->inventory_name() : levels_->inventory_name();
  }
  [[nodiscard]] double initial_inventory() const override {
    return inventory_->initial_inventory();
  }
  [[nodiscard]] InventoryTerms terms(int stage) const override {
    return inventory_->terms(first_ + stage);
  }
  [[nodiscard]] double inventory_step() const override { return inventory_->inventory_step(); }
  [[nodiscard]] std::string step_option() const override { return inventory_->step_option(); }

  [[nodiscard]] double inventory_in(int mode) const override { return levels_->inventory_in(mode); }
  [[nodiscard]] double inventory_after(int stage, int mode, int choice) const override {
    return levels_->inventory_after(first_ + stage, mode, choice);
  }

  // Any other capability may count stages, and so can be passed on only if they are the same.
  [[nodiscard]] const void* capability(std::string_view name) const override {
    const void* others = asset_->capability(name);
    if (others == nullptr) {
      return nullptr;
    }
    if (name == Margins::kName) {
      return static_cast<const Margins*>(this);
    }
    if (name == Inventory::kName) {
      return static_cast<const Inventory*>(this);
    }
    if (name == InventoryLevels::kName) {
      return static_cast<const InventoryLevels*>(this);
    }
    return first_ == 0 || name == LinearPayoffs::kName ? others : nullptr;
  }

 protected:
  AssetView(std::shared_ptr<const Asset> asset, int first)
      : asset_(std::move(asset)),
        first_(first),
        margins_(find_capability<Margins>(*asset_)),
        inventory_(find_capability<Inventory>(*asset_)),
        levels_(find_capability<InventoryLevels>(*asset_)) {}

 private:
  std::shared_ptr<const Asset> asset_;
  int first_;
  const Margins* margins_;
  const Inventory* inventory_;
  const InventoryLevels* levels_;
};

}  // namespace pathwise
