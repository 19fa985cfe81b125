// The pathwise dynamic program of an inventory, on nodes.
#pragma once

#include "pathwise/toolkit/programs.hpp"
#include "state/trading/soft_trades.hpp"

namespace pathwise {

/// A node's choices stand for all its trades: the smallest, and the largest each way.
class InventoryDp final : public PathwiseDp {
 public:
  /// `trades` is by stage. Both must outlive it.
  InventoryDp(const Graph& graph, std::span<const TradeStage> trades);

  static double rows(const Graph& graph);
  static double smoothing_rows(const Graph& graph);

  [[nodiscard]] double largest_reward(int path) const override;
  [[nodiscard]] double choice_value(int choice, int path) const override;

 private:
  std::span<const double> do_solve(Rows<const double> penalties, Rows<double> by_node) override;
  std::span<const double> do_solve_smoothed(Rows<const double> penalties, double tau,
                                            Rows<double> flows) override;
  void do_plan(int stage, Rows<double> out) override;
  void do_best_values(int stage, Rows<double> out) const override;
  Rows<double> ahead_of(const Hop& hop) override;
  [[nodiscard]] std::pair<int, int> choices_at(int node) const override;
  /// Before the last stage's trade: nothing follows it.
  void begin_at_the_end();
  /// Makes the values of a stage's nodes, less their penalties, what is ahead of the stage before.
  void step_back(int stage, Rows<const double> penalties);
  /// Valid at any stage after look_ahead().
  [[nodiscard]] Rows<const double> seen_ahead(int stage) const;

  std::span<const TradeStage> trades_;
  Matrix ahead_;   // By target of one stage.
  Matrix values_;  // By origin of one stage.
  Matrix zeros_;   // By target of the last stage.
  SoftTrades soft_;
};

}  // namespace pathwise
