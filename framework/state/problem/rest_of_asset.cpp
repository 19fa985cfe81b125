#include "state/problem/rest_of_asset.hpp"

#include <utility>

#include "state/problem/asset_view.hpp"

namespace pathwise {
namespace {

// An inventory on a grid is both a list of modes and a volume. The state is known in only one of
// those forms, so the other is hidden.
class RestOfAsset final : public AssetView {
 public:
  RestOfAsset(std::shared_ptr<const Asset> asset, int stage, const AssetState& state)
      : AssetView(std::move(asset), stage), state_(state) {}

  [[nodiscard]] std::vector<std::string> mode_names() const override {
    return state_.mode ? AssetView::mode_names() : std::vector<std::string>();
  }
  [[nodiscard]] int initial_mode() const override { return state_.mode.value_or(0); }
  [[nodiscard]] double initial_inventory() const override { return state_.inventory; }

  [[nodiscard]] const void* capability(std::string_view name) const override {
    return name == Inventory::kName && state_.mode ? nullptr : AssetView::capability(name);
  }

 private:
  AssetState state_;
};

}  // namespace

AssetState state_at(const Graph& graph, const Position& position) {
  return {graph.has_inventory() ? std::nullopt : std::optional(graph.nodes()[position.node].mode),
          position.inventory};
}

std::shared_ptr<const Asset> rest_of_asset(std::shared_ptr<const Asset> asset, int stage,
                                           const AssetState& state) {
  return std::make_shared<RestOfAsset>(std::move(asset), stage, state);
}

}  // namespace pathwise
