// An asset that offers an Inventory, as a Problem on nodes.
#pragma once

#include <memory>

#include "toolkit/graph/nodes.hpp"

namespace pathwise {

/// Stands in for the asset in a Problem. The asset must outlive it.
class AssetOnNodes final : public Asset, public InventoryNodes {
 public:
  /// Null if the asset is better taken by its listed actions: it offers no Inventory, or has one on
  /// a grid with few trades. `nodes` is as for choose_nodes(), or 0. Throws std::runtime_error,
  /// naming the stage, if the terms are not sound or no plan meets them.
  static std::unique_ptr<const AssetOnNodes> of(const Asset& asset, int stages, int nodes,
                                                const StopCheck& check_stop = {});

  [[nodiscard]] std::vector<std::string> mode_names() const override;
  [[nodiscard]] std::vector<std::string> action_names() const override {
    return asset_.action_names();
  }
  [[nodiscard]] int initial_mode() const override { return 0; }
  [[nodiscard]] std::vector<Action> actions(int stage) const override;
  [[nodiscard]] int payoff_count() const override { return asset_.payoff_count(); }
  void payoffs(int stage, Rows<const double> spots, Rows<double> out) const override {
    asset_.payoffs(stage, spots, out);
  }
  [[nodiscard]] const void* capability(std::string_view name) const override;

  [[nodiscard]] const InventoryTerms& terms(int stage) const override { return terms_[stage]; }
  [[nodiscard]] const Nodes& nodes(int stage) const override { return nodes_[stage]; }
  [[nodiscard]] const Resolution& resolution() const override { return resolution_; }
  [[nodiscard]] int wanted() const override { return wanted_; }

 private:
  AssetOnNodes(const Asset& asset, const Inventory& inventory, int stages, int nodes,
               const StopCheck& check_stop);

  [[nodiscard]] double trade_count() const;

  const Asset& asset_;
  std::vector<InventoryTerms> terms_;
  Resolution resolution_;
  int wanted_ = 0;
  std::vector<Nodes> nodes_;
};

}  // namespace pathwise
