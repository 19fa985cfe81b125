#include "host/wiring/asset_on_nodes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "host/wiring/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

// Up to so many trades over all stages, a list of them is as fast, and every method takes it.
constexpr double kFewTrades = 1e6;
constexpr double kMostGridNodes = 20e6;

bool is_sound(std::span<const Knot> knots, int most_at_one_inventory) {
  for (int k = 0; k < count_of(knots); ++k) {
    if (!std::isfinite(knots[k].inventory + knots[k].value) ||
        (k > 0 && knots[k].inventory < knots[k - 1].inventory) ||
        (k >= most_at_one_inventory &&
         knots[k].inventory == knots[k - most_at_one_inventory].inventory)) {
      return false;
    }
  }
  return true;
}

bool rates_cross(const InventoryTerms& terms) {
  const auto cross_at = [&](const Knot& knot) {
    const double below = std::nextafter(knot.inventory, -std::numeric_limits<double>::max());
    return std::ranges::any_of(std::array{below, knot.inventory}, [&](double inventory) {
      const double most = value_at(terms.most, inventory, 0);
      return value_at(terms.least, inventory, 0) > most + 1e-12 * std::abs(most);
    });
  };
  return std::ranges::any_of(terms.least, cross_at) || std::ranges::any_of(terms.most, cross_at);
}

const char* fault_of(const InventoryTerms& terms, double step) {
  if (!is_sound(terms.least, 2) || !is_sound(terms.most, 2) || !is_sound(terms.cash, 1)) {
    return "have knots that are not finite, or whose inventories do not rise";
  }
  if (rates_cross(terms)) {
    return "have a least change that is above the most";
  }
  if (std::isnan(terms.floor) || std::isnan(terms.ceiling)) {
    return "have a floor or a ceiling that is NaN";
  }
  if (terms.kept > 0 && terms.kept <= 1 && (step == 0 || terms.kept == 1)) {
    return nullptr;
  }
  return "keep a share that is not in (0, 1], or not 1 on a grid";
}

std::vector<InventoryTerms> checked_terms(const Inventory& inventory, int stages) {
  const double step = inventory.inventory_step();
  if (!std::isfinite(inventory.initial_inventory() + step) || step < 0) {
    throw std::runtime_error(
        "the initial inventory or the step is not finite, or the step negative");
  }
  std::vector<InventoryTerms> terms;
  terms.reserve(stages);
  for (int stage = 0; stage < stages; ++stage) {
    if (const char* fault = fault_of(terms.emplace_back(inventory.terms(stage)), step)) {
      throw std::runtime_error(fmt::format("the inventory's terms of stage {} {}", stage, fault));
    }
  }
  return terms;
}

}  // namespace

std::unique_ptr<const AssetOnNodes> AssetOnNodes::of(const Asset& asset, int stages, int nodes,
                                                     const StopCheck& check_stop) {
  const auto* inventory = find_capability<Inventory>(asset);
  if (inventory == nullptr) {
    return nullptr;
  }
  const int levels = inventory->inventory_step() > 0 ? count_of(asset.mode_names()) : 0;
  if (1.0 * levels * stages > kMostGridNodes) {
    throw InputError(fmt::format(
        "the asset has more than {:.0f} inventory levels over all stages, which is the limit; use "
        "fewer stages or a coarser grid",
        kMostGridNodes));
  }
  std::unique_ptr<const AssetOnNodes> made(
      new AssetOnNodes(asset, *inventory, stages, nodes, check_stop));
  const bool is_small = levels > 0 && levels <= kMostModes && made->trade_count() <= kFewTrades;
  return is_small ? nullptr : std::move(made);
}

AssetOnNodes::AssetOnNodes(const Asset& asset, const Inventory& inventory, int stages, int nodes,
                           const StopCheck& check_stop)
    : asset_(asset),
      terms_(checked_terms(inventory, stages)),
      resolution_(terms_, inventory.initial_inventory(), inventory.inventory_step()) {
  make_steps(terms_, resolution_);
  const std::vector<Intervals> viable =
      viable_inventories(terms_, inventory.initial_inventory(), resolution_);
  if (viable.empty()) {
    throw std::runtime_error("no plan meets all the limits on its inventory");
  }
  wanted_ = nodes > 0 ? nodes : usual_node_count(terms_, viable);
  nodes_ = choose_nodes(terms_, viable, resolution_, wanted_, check_stop);
}

double AssetOnNodes::trade_count() const {
  double count = 0;
  for (int stage = 1; stage < count_of(nodes_) && count <= kFewTrades; ++stage) {
    const std::vector<double>& targets = nodes_[stage].inventories;
    for (const double from : nodes_[stage - 1].inventories) {
      const auto [low, high] = reach_from(terms_[stage], from, resolution_.tolerance);
      count += static_cast<double>(std::ranges::upper_bound(targets, high + resolution_.tolerance) -
                                   std::ranges::lower_bound(targets, low - resolution_.tolerance));
    }
  }
  return count;
}

std::vector<std::string> AssetOnNodes::mode_names() const {
  return {find_capability<Inventory>(asset_)->inventory_name()};
}

std::vector<Action> AssetOnNodes::actions(int stage) const {
  const InventoryTerms& now = terms_[stage];
  std::vector<Action> actions;
  for (const UnitReward* unit : {&now.added, &now.removed, &now.held}) {
    actions.push_back({.name = unit->name,
                       .to = stage + 1 < count_of(terms_) ? 0 : kEnd,
                       .cash = unit->cash,
                       .payoff = unit->payoff,
                       .amount = unit->amount});
  }
  return actions;
}

const void* AssetOnNodes::capability(std::string_view name) const {
  return name == InventoryNodes::kName ? static_cast<const InventoryNodes*>(this)
                                       : asset_.capability(name);
}

}  // namespace pathwise
