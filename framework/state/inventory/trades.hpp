// One stage's trades between nodes, laid out for dynamic programs.
#pragma once

#include <array>
#include <compare>
#include <span>
#include <vector>

#include "pathwise/toolkit/graph.hpp"
#include "state/inventory/nodes.hpp"
#include "state/space/position.hpp"

namespace pathwise {

/// The targets that trades in one direction can reach from the inventory `from`. Rewards and values
/// are linear between nodes, so the best trade ends on `low`, on `high`, or on a node between them.
struct TradeWindow {
  double from = 0;
  GridPoint low{.node = 1};
  GridPoint high;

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
  int payoff = 0;  ///< A row among the payoffs of all stages. Any valid row if `amount` is zero.

  [[nodiscard]] double on(Rows<const double> payoffs, int path) const {
    return cash + amount * payoffs[payoff][path];
  }
};

/// Turns the nodes after one stage's trade into those before the next, by applying the loss.
Nodes carried_over(Nodes nodes, const InventoryTerms& terms);

class TradeStage {
 public:
  /// The trades from `origins` to `targets`. It refers to `terms`, `resolution` and `targets`,
  /// which must outlive it. `first_payoff` is the row of the stage's first payoff, counted over all
  /// stages.
  TradeStage(const InventoryTerms& terms, const Resolution& resolution, double discount,
             int first_payoff, Nodes origins, const Nodes& targets);

  /// The same stage's terms, with other origins and targets.
  [[nodiscard]] TradeStage on_nodes(Nodes origins, const Nodes& targets) const;

  /// Appends windows for trades that start from further inventories, which need not be nodes.
  void add_windows(std::span<const double> inventories);

  [[nodiscard]] const InventoryTerms& terms() const { return *terms_; }
  [[nodiscard]] const Resolution& resolution() const { return *resolution_; }
  /// The nodes before the trade, and those after it.
  [[nodiscard]] const Nodes& origins() const { return origins_; }
  [[nodiscard]] const Nodes& targets() const { return *targets_; }
  [[nodiscard]] int origin_count() const { return static_cast<int>(origins_.joined.size()); }
  [[nodiscard]] int target_count() const { return static_cast<int>(cash_.size()); }
  [[nodiscard]] double inventory_at(GridPoint target) const;

  /// The reward per unit of rise in the inventory. For kDown it is minus what a removed unit earns.
  [[nodiscard]] const UnitValue& traded(Direction direction) const { return traded_[direction]; }
  [[nodiscard]] const UnitValue& held() const { return held_; }
  /// InventoryTerms::cash at each target, in today's money.
  [[nodiscard]] std::span<const double> cash() const { return cash_; }
  [[nodiscard]] double cash_at(double inventory) const {
    return discount_ * value_at(terms().cash, inventory, resolution().tolerance);
  }
  /// What the trade from an inventory to a target earns on a path.
  [[nodiscard]] double reward(double from, GridPoint to, Rows<const double> payoffs,
                              int path) const;

  /// The window in each direction from a viable inventory. At least one is open. If making no trade
  /// is allowed, it lies in one of them.
  [[nodiscard]] std::array<TradeWindow, 2> windows_from(double inventory) const;
  /// The viable targets within a range.
  [[nodiscard]] TradeWindow window(double from, Interval range) const;

  /// The window of each origin, followed by those from add_windows().
  [[nodiscard]] std::span<const TradeWindow> windows(Direction way) const { return windows_[way]; }
  /// The most nodes in any of those windows, or 0 if none is open.
  [[nodiscard]] int widest(Direction way) const { return widest_[way]; }

 private:
  const InventoryTerms* terms_;
  const Resolution* resolution_;
  double discount_;
  int first_payoff_;
  Nodes origins_;
  const Nodes* targets_;
  std::array<UnitValue, 2> traded_;
  UnitValue held_;
  std::vector<double> cash_;
  std::array<std::vector<TradeWindow>, 2> windows_;
  std::array<int, 2> widest_{};
};

/// Calls visit(point) for each end of a window and each node between, smallest trade first.
template <typename Visit>
void for_each_target(const TradeWindow& window, Direction direction, const Visit& visit) {
  if (!window.is_open()) {
    return;
  }
  const bool up = direction == kUp;
  const GridPoint near = up ? window.low : window.high;
  const GridPoint far = up ? window.high : window.low;
  if (near.share > 0) {
    visit(near);
  }
  const int count = window.end_node() - window.first_node();
  for (int k = 0; k < count; ++k) {
    visit(GridPoint{up ? window.first_node() + k : window.end_node() - 1 - k});
  }
  if (far.share > 0 && far != near) {
    visit(far);
  }
}

}  // namespace pathwise
