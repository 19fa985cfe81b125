// An asset's inventory, divided into nodes, with the trades between them.
#pragma once

#include <mutex>
#include <span>
#include <vector>

#include "state/inventory/nodes.hpp"
#include "state/inventory/trades.hpp"

namespace pathwise {

/// It is thread-safe.
class InventoryNodes {
 public:
  /// `problem` must already have its discount factors and its asset, which offers `inventory`.
  /// `wanted` is as for choose_nodes(), or 0 for the default. Throws std::runtime_error, naming the
  /// stage, if the terms are invalid or no plan meets them.
  InventoryNodes(const Problem& problem, const Inventory& inventory, int wanted,
                 const StopCheck& check_stop = {});

  /// These three have an element for each stage.
  [[nodiscard]] std::span<const InventoryTerms> terms() const { return terms_; }
  [[nodiscard]] std::span<const Nodes> nodes() const { return nodes_; }
  /// Trades take far more memory than nodes, so they are built on first use.
  [[nodiscard]] std::span<const TradeStage> trades() const;

  [[nodiscard]] const Resolution& resolution() const { return resolution_; }
  [[nodiscard]] bool is_on_grid() const { return resolution_.step > 0; }
  [[nodiscard]] int wanted() const { return wanted_; }

  /// Whether the number of trades from node to node, over all stages, is at most `most`.
  [[nodiscard]] bool has_at_most_trades(double most) const;
  /// Whether at some stage the nodes lie, on average, several full trades apart.
  [[nodiscard]] bool is_sparse() const;

 private:
  double initial_;
  int payoff_rows_;
  std::vector<double> discount_;
  std::vector<InventoryTerms> terms_;
  Resolution resolution_;
  int wanted_ = 0;
  std::vector<Nodes> nodes_;
  mutable std::once_flag has_trades_;
  mutable std::vector<TradeStage> trades_;
};

}  // namespace pathwise
