// The pathwise dynamic program over listed actions. A choice is an arc.
#pragma once

#include <utility>

#include "pathwise/toolkit/programs.hpp"

namespace pathwise {

class ActionDp final : public PathwiseDp {
 public:
  explicit ActionDp(const Graph& graph);

  static double rows(const Graph& graph);
  static double smoothing_rows(const Graph& graph);

  [[nodiscard]] double largest_reward(int path) const override;
  [[nodiscard]] double choice_value(int choice, int path) const override {
    const Arc& arc = graph().arcs()[choice];
    return arc.constant + arc.amount * payoffs()[arc.payoff][path] + ahead_[arc.landing][path];
  }

 private:
  std::span<const double> do_solve(Rows<const double> penalties, Rows<double> by_node) override;
  std::span<const double> do_solve_smoothed(Rows<const double> penalties, double tau,
                                            Rows<double> flows) override;
  void do_plan(int stage, Rows<double> out) override;
  void do_best_values(int stage, Rows<double> out) const override;
  Rows<double> ahead_of(const Hop& hop) override;
  [[nodiscard]] std::pair<int, int> choices_at(int node) const override;
  void charge_penalties(int stage, Rows<const double> penalties);

  Matrix ahead_;   // For each landing, the next node's value less the penalty. A last row is zero.
  Matrix values_;  // The value of each node (the paper's U).
  Matrix shares_;  // When smoothing, the probability of each arc, given its node.
  Matrix visits_;  // When smoothing, the probability of reaching each node.
  Matrix ring_;    // For plan(); see kernels::plan_stage().
};

}  // namespace pathwise
