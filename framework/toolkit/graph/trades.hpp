// One stage's trades between nodes, laid out for dynamic programs.
#pragma once

#include <array>
#include <compare>
#include <span>
#include <vector>

#include "pathwise/toolkit/graph.hpp"
#include "toolkit/graph/nodes.hpp"

namespace pathwise {

/// An inventory, as a share of the way from a node to the next.
struct Place {
  int node = 0;
  double share = 0;

  auto operator<=>(const Place&) const = default;

  /// Interpolates a function of the node.
  template <typename Function>
  [[nodiscard]] double blend(const Function& of) const {
    return share == 0 ? of(node) : of(node) + share * (of(node + 1) - of(node));
  }
};

/// The trades in one direction from an inventory. Rewards and values are linear between nodes, so
/// the best trade ends on `low`, on `high`, or on a node between them.
struct TradeWindow {
  double from = 0;
  Place low{.node = 1};
  Place high;

  [[nodiscard]] bool is_open() const { return low <= high; }
  [[nodiscard]] int first_node() const { return low.node + (low.share > 0 ? 1 : 0); }
  [[nodiscard]] int end_node() const { return high.node + 1; }
};

enum Direction { kDown, kUp };
inline constexpr std::array kDirections = {kDown, kUp};

/// What a unit earns in today's money: `cash + amount * payoff`.
struct UnitValue {
  double cash = 0;
  double amount = 0;
  int payoff = 0;  ///< Counted over all stages. Any valid row if `amount` is zero.

  [[nodiscard]] double on(Rows<const double> payoffs, int path) const {
    return cash + amount * payoffs[payoff][path];
  }
};

class TradeStage {
 public:
  /// A stage of a problem whose asset offers `inventory`.
  TradeStage(const Problem& problem, const InventoryNodes& inventory, int stage, int payoff_rows);

  /// The same trades between other nodes, which must outlive them. `earlier` is null at stage 0.
  [[nodiscard]] TradeStage on_nodes(const Nodes* earlier, const Nodes& targets) const;
  /// Appends the windows from further inventories.
  void add_windows(std::span<const double> inventories);

  [[nodiscard]] const InventoryTerms& terms() const { return inventory_->terms(stage_); }
  [[nodiscard]] const Resolution& resolution() const { return inventory_->resolution(); }
  /// The nodes before the trade, and those after it.
  [[nodiscard]] const Nodes& origins() const { return origins_; }
  [[nodiscard]] const Nodes& targets() const { return *targets_; }
  [[nodiscard]] int origin_count() const { return static_cast<int>(origins_.joined.size()); }
  [[nodiscard]] int target_count() const { return static_cast<int>(cash_.size()); }
  [[nodiscard]] double inventory_at(Place target) const;

  /// Per unit by which the inventory rises. Going down, that is minus what a removed unit earns.
  [[nodiscard]] const UnitValue& traded(Direction direction) const { return traded_[direction]; }
  [[nodiscard]] const UnitValue& held() const { return held_; }
  /// By target: InventoryTerms::cash, in today's money.
  [[nodiscard]] std::span<const double> cash() const { return cash_; }
  [[nodiscard]] double cash_at(double inventory) const {
    return discount_ * value_at(terms().cash, inventory, resolution().tolerance);
  }
  /// What the trade from an inventory to a target earns on a path.
  [[nodiscard]] double reward(double from, Place to, Rows<const double> payoffs, int path) const;

  /// By direction, from a viable inventory. At least one is open, and making no trade is in one.
  [[nodiscard]] std::array<TradeWindow, 2> windows_from(double inventory) const;
  /// The viable targets within a range.
  [[nodiscard]] TradeWindow window(double from, Interval range) const;

  /// From each origin, and then any that were added.
  [[nodiscard]] std::span<const TradeWindow> windows(Direction way) const { return windows_[way]; }
  /// The most nodes in one of those, or 0 if none is open.
  [[nodiscard]] int widest(Direction way) const { return widest_[way]; }

  [[nodiscard]] double memory_bytes() const;

 private:
  void lay_out(const Nodes* earlier, const Nodes& targets);

  const InventoryNodes* inventory_;
  int stage_;
  double discount_;
  Nodes origins_;
  const Nodes* targets_ = nullptr;
  std::array<UnitValue, 2> traded_;
  UnitValue held_;
  std::vector<double> cash_;
  std::array<std::vector<TradeWindow>, 2> windows_;
  std::array<int, 2> widest_{};
};

/// Of a graph that has an inventory. Their targets are the landings of the stage's one hop.
inline const TradeStage& trades_of(const Graph& graph, int stage) { return graph.trades_[stage]; }

/// Calls visit(place) for each end of a window and each node between, nearest first.
template <typename Visit>
void for_each_target(const TradeWindow& window, Direction direction, const Visit& visit) {
  if (!window.is_open()) {
    return;
  }
  const bool up = direction == kUp;
  const Place near = up ? window.low : window.high;
  const Place far = up ? window.high : window.low;
  if (near.share > 0) {
    visit(near);
  }
  const int count = window.end_node() - window.first_node();
  for (int k = 0; k < count; ++k) {
    visit(Place{up ? window.first_node() + k : window.end_node() - 1 - k});
  }
  if (far.share > 0 && far != near) {
    visit(far);
  }
}

}  // namespace pathwise
