#include "numerics/inventory/trades.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "numerics/matrix.hpp"

namespace pathwise {
namespace {

Nodes nodes_before(const Problem& problem, const InventoryNodes& inventory, int stage) {
  if (stage == 0) {
    return {{find_capability<Inventory>(*problem.asset)->initial_inventory()}, {false}};
  }
  Nodes nodes = inventory.nodes(stage - 1);
  scale_by(nodes.inventories, inventory.terms(stage - 1).kept);
  return nodes;
}

}  // namespace

TradeStage::TradeStage(const Problem& problem, const InventoryNodes& inventory, int stage,
                       int payoff_rows)
    : inventory_(&inventory),
      stage_(stage),
      discount_(problem.discount[stage]),
      origins_(nodes_before(problem, inventory, stage)) {
  const auto value_of = [&](const UnitReward& reward, double sign) {
    const bool priced = reward.payoff != kNoPayoff;
    return UnitValue{sign * discount_ * reward.cash, priced ? sign * discount_ * reward.amount : 0,
                     stage * payoff_rows + (priced ? reward.payoff : 0)};
  };
  traded_ = {value_of(terms().removed, -1), value_of(terms().added, 1)};
  held_ = value_of(terms().held, 1);
  for (const double target : targets().inventories) {
    cash_.push_back(cash_at(target));
  }

  std::vector<double> points = origins_.inventories;
  std::ranges::copy(find_bends(), std::back_inserter(points));
  for (std::vector<TradeWindow>& windows : windows_) {
    windows.reserve(points.size());
  }
  for (const double point : points) {
    const std::array<TradeWindow, 2> both = windows_from(point);
    for (const Direction way : kDirections) {
      const TradeWindow& window = windows_[way].emplace_back(both[way]);
      if (window.is_open()) {
        widest_[way] = std::max({widest_[way], 1, window.end_node() - window.first_node()});
      }
    }
  }
}

std::vector<double> TradeStage::find_bends() {
  const std::vector<double>& nodes = origins_.inventories;
  const double tolerance = resolution().tolerance;
  std::vector<double> found;
  if (resolution().step == 0) {
    for (const RatePiece& piece :
         rate_pieces(terms(), {nodes.front(), nodes.back()}, resolution())) {
      for_each_origin(piece, targets().inventories,
                      [&](double from, int /*target*/, bool /*holds*/) { found.push_back(from); });
    }
  }
  std::ranges::sort(found);
  std::vector<double> kept;
  int cell = 0;
  for (const double from : found) {
    while (cell + 1 < count_of(nodes) && nodes[cell + 1] <= from + tolerance) {
      ++cell;
    }
    if (origins_.joined[cell] && from > nodes[cell] + tolerance &&
        (kept.empty() || from > kept.back() + tolerance)) {
      kept.push_back(from);
      bends_.push_back({cell, (from - nodes[cell]) / (nodes[cell + 1] - nodes[cell])});
    }
  }
  return kept;
}

double TradeStage::inventory_at(Place target) const {
  return target.blend([&](int node) { return targets().inventories[node]; });
}

double TradeStage::reward(double from, Place to, Rows<const double> payoffs, int path) const {
  const double after = inventory_at(to);
  return (after - from) * traded_[after > from ? kUp : kDown].on(payoffs, path) +
         after * held_.on(payoffs, path) + to.blend([&](int node) { return cash_[node]; });
}

TradeWindow TradeStage::window(double from, Interval range) const {
  const auto& [nodes, joined] = targets();
  const double tolerance = resolution().tolerance;
  const auto within = [&nodes = nodes](int node, double inventory) {
    return Place{node, (inventory - nodes[node]) / (nodes[node + 1] - nodes[node])};
  };
  const auto first =
      static_cast<int>(std::ranges::lower_bound(nodes, range.low - tolerance) - nodes.begin());
  const auto last =
      static_cast<int>(std::ranges::upper_bound(nodes, range.high + tolerance) - nodes.begin()) - 1;
  TradeWindow window{from, {first}, {last}};
  if (first > 0 && joined[first - 1] && nodes[first] > range.low + tolerance) {
    window.low = within(first - 1, range.low);
  }
  if (last >= 0 && joined[last] && nodes[last] < range.high - tolerance) {
    window.high = within(last, range.high);
  }
  return window;
}

std::array<TradeWindow, 2> TradeStage::windows_from(double inventory) const {
  const double tolerance = resolution().tolerance;
  const auto [low, high] = reach_from(terms(), inventory, tolerance);
  // Under a very steep ratchet, rounding can put the one viable target a hair out of reach.
  for (double slack = 0; slack <= 1e6 * tolerance; slack = 10 * (slack + tolerance)) {
    std::array<TradeWindow, 2> both = {TradeWindow{inventory}, TradeWindow{inventory}};
    const bool falls = low < inventory - tolerance;
    if (falls) {
      both[kDown] = window(inventory, {low - slack, std::min(high + slack, inventory)});
    }
    if (high > inventory + tolerance || !falls) {
      const double nearest = low > inventory + tolerance ? low - slack : inventory;
      both[kUp] = window(inventory, {nearest, std::max(high, nearest) + slack});
    }
    if (both[kDown].is_open() || both[kUp].is_open()) {
      return both;
    }
  }
  throw std::logic_error("no trade is open from an inventory that was taken to be viable");
}

double TradeStage::memory_bytes() const {
  return sizeof(TradeStage) + 2.0 * count_of(windows_[kUp]) * sizeof(TradeWindow) +
         2.0 * count_of(bends_) * sizeof(Place) + 3.0 * target_count() * sizeof(double);
}

}  // namespace pathwise
