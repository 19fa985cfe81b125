#include "state/inventory/trades.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>
#include <utility>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

Nodes carried_over(Nodes nodes, const InventoryTerms& terms) {
  scale_by(nodes.inventories, terms.kept);
  return nodes;
}

TradeStage::TradeStage(const InventoryTerms& terms, const Resolution& resolution, double discount,
                       int first_payoff, Nodes origins, const Nodes& targets)
    : terms_(&terms),
      resolution_(&resolution),
      discount_(discount),
      first_payoff_(first_payoff),
      origins_(std::move(origins)),
      targets_(&targets),
      cash_(targets.inventories.size()) {
  const auto value_of = [&](const UnitReward& reward, double sign) {
    const bool priced = reward.payoff != kNoPayoff;
    return UnitValue{sign * discount_ * reward.cash, priced ? sign * discount_ * reward.amount : 0,
                     first_payoff + (priced ? reward.payoff : 0)};
  };
  traded_ = {value_of(terms.removed, -1), value_of(terms.added, 1)};
  held_ = value_of(terms.held, 1);
  std::ranges::transform(targets.inventories, cash_.begin(),
                         std::bind_front(&TradeStage::cash_at, this));
  add_windows(origins_.inventories);
}

TradeStage TradeStage::on_nodes(Nodes origins, const Nodes& targets) const {
  return {terms(), resolution(), discount_, first_payoff_, std::move(origins), targets};
}

void TradeStage::add_windows(std::span<const double> inventories) {
  for (std::vector<TradeWindow>& windows : windows_) {
    windows.reserve(windows.size() + inventories.size());
  }
  for (const double inventory : inventories) {
    const std::array<TradeWindow, 2> both = windows_from(inventory);
    for (const Direction way : kDirections) {
      const TradeWindow& window = windows_[way].emplace_back(both[way]);
      if (window.is_open()) {
        widest_[way] = std::max({widest_[way], 1, window.end_node() - window.first_node()});
      }
    }
  }
}

double TradeStage::inventory_at(GridPoint target) const {
  return target.interpolate([&](int node) { return targets().inventories[node]; });
}

double TradeStage::reward(double from, GridPoint to, Rows<const double> payoffs, int path) const {
  const double after = inventory_at(to);
  return (after - from) * traded_[after > from ? kUp : kDown].on(payoffs, path) +
         after * held_.on(payoffs, path) + to.interpolate([&](int node) { return cash_[node]; });
}

TradeWindow TradeStage::window(double from, Interval range) const {
  const std::vector<double>& nodes = targets().inventories;
  const std::vector<bool>& joined = targets().joined;
  const double tolerance = resolution().tolerance;
  const auto within = [&](int node, double inventory) {
    return GridPoint{node, (inventory - nodes[node]) / (nodes[node + 1] - nodes[node])};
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
  // Under a very steep ratchet, rounding can put the only viable target just out of reach, so the
  // windows are widened until one opens.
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

}  // namespace pathwise
