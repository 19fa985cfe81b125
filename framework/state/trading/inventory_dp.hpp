// The pathwise dynamic program of an inventory, on nodes.
#pragma once

#include <utility>

#include "pathwise/toolkit/programs.hpp"
#include "state/trading/smoothed_trades.hpp"

namespace pathwise {

/// For contest(), three choices stand for all of a node's trades: the smallest, and the largest in
/// each direction.
class InventoryDp final : public PathwiseDp {
 public:
  /// `trades` has an element per stage. Both arguments must outlive this object.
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
  /// Sets the continuation values of the last stage, which are zero.
  void set_terminal_values();
  /// Turns the values of a stage's nodes, less their penalties, into the continuation values of the
  /// stage before.
  void step_back(int stage, Rows<const double> penalties);
  /// The continuation values that set_continuation_values() has set, or zeros at the last stage.
  [[nodiscard]] Rows<const double> continuation_values(int stage) const;

  std::span<const TradeStage> trades_;
  Matrix ahead_;   // The continuation value of each target of one stage.
  Matrix values_;  // The value of each origin of one stage.
  Matrix zeros_;   // A row of zeros for each target of the last stage.
  SmoothedTrades smoothed_;
};

}  // namespace pathwise
