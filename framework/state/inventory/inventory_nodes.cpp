#include "state/inventory/inventory_nodes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <limits>
#include <stdexcept>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"
#include "state/space/state_space.hpp"

namespace pathwise {
namespace {

bool are_valid_knots(std::span<const Knot> knots, int most_at_one_inventory) {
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

const char* fault_of(const UnitReward& reward, int names, int payoffs) {
  if (reward.name < 0 || reward.name >= names) {
    return "name an action that action_names() lacks";
  }
  if (reward.payoff != kNoPayoff && (reward.payoff < 0 || reward.payoff >= payoffs)) {
    return "use a payoff that the asset lacks";
  }
  return std::isfinite(reward.cash) && std::isfinite(reward.amount)
             ? nullptr
             : "have a reward that is not finite";
}

const char* fault_of(const InventoryTerms& terms, double step, int names, int payoffs) {
  for (const UnitReward* reward : {&terms.added, &terms.removed, &terms.held}) {
    if (const char* fault = fault_of(*reward, names, payoffs)) {
      return fault;
    }
  }
  if (!are_valid_knots(terms.least, 2) || !are_valid_knots(terms.most, 2) ||
      !are_valid_knots(terms.cash, 1)) {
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

std::vector<InventoryTerms> checked_terms(const Asset& asset, const Inventory& inventory,
                                          int stages) {
  const int names = count_of(asset.action_names());
  const double step = inventory.inventory_step();
  if (!std::isfinite(inventory.initial_inventory() + step) || step < 0) {
    throw std::runtime_error(
        "the initial inventory or the step is not finite, or the step negative");
  }
  std::vector<InventoryTerms> terms;
  terms.reserve(stages);
  for (int stage = 0; stage < stages; ++stage) {
    if (const char* fault = fault_of(terms.emplace_back(inventory.terms(stage)), step, names,
                                     asset.payoff_count())) {
      throw std::runtime_error(fmt::format("the inventory's terms of stage {} {}", stage, fault));
    }
  }
  return terms;
}

}  // namespace

InventoryNodes::InventoryNodes(const Problem& problem, const Inventory& inventory, int wanted,
                               const StopCheck& check_stop)
    : initial_(inventory.initial_inventory()),
      payoff_rows_(payoff_rows_of(*problem.asset)),
      discount_(problem.discount),
      terms_(checked_terms(*problem.asset, inventory, problem.simulation.stages)),
      resolution_(terms_, initial_, inventory.inventory_step()) {
  turn_ramps_into_steps(terms_, resolution_);
  const std::vector<Intervals> viable = viable_inventories(terms_, initial_, resolution_);
  if (viable.empty()) {
    throw std::runtime_error("no plan meets all the limits on its inventory");
  }
  wanted_ = wanted > 0 ? wanted : usual_node_count(terms_, viable);
  nodes_ = choose_nodes(terms_, viable, resolution_, wanted_, check_stop);
}

std::span<const TradeStage> InventoryNodes::trades() const {
  std::call_once(has_trades_, [this] {
    std::vector<TradeStage> trades;
    trades.reserve(terms_.size());
    for (int stage = 0; stage < count_of(terms_); ++stage) {
      trades.emplace_back(terms_[stage], resolution_, discount_[stage], stage * payoff_rows_,
                          stage > 0 ? carried_over(nodes_[stage - 1], terms_[stage - 1])
                                    : Nodes{{initial_}, {false}},
                          nodes_[stage]);
    }
    trades_ = std::move(trades);
  });
  return trades_;
}

bool InventoryNodes::has_at_most_trades(double most) const {
  double count = 0;
  for (int stage = 1; stage < count_of(nodes_) && count <= most; ++stage) {
    const std::vector<double>& targets = nodes_[stage].inventories;
    for (const double from : nodes_[stage - 1].inventories) {
      const auto [low, high] = reach_from(terms_[stage], from, resolution_.tolerance);
      count += static_cast<double>(std::ranges::upper_bound(targets, high + resolution_.tolerance) -
                                   std::ranges::lower_bound(targets, low - resolution_.tolerance));
    }
  }
  return count <= most;
}

bool InventoryNodes::is_sparse() const {
  constexpr double kSparseTradesPerCell = 3;
  for (int stage = 0; stage < count_of(nodes_); ++stage) {
    const std::vector<double>& inventories = nodes_[stage].inventories;
    const double trade = largest_change(terms_[stage]);
    if (nodes_[stage].is_thinned && trade > 0 &&
        inventories.back() - inventories.front() >
            kSparseTradesPerCell * trade * count_of(inventories)) {
      return true;
    }
  }
  return false;
}

}  // namespace pathwise
