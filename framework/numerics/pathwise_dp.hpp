// The dynamic program of someone who knows the whole path (Yang et al., equations 8 and 9).
#pragma once

#include <span>

#include "numerics/graph.hpp"
#include "numerics/matrix.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

/// Works on one batch, in today's money. Use one object per thread.
class PathwiseDp {
 public:
  explicit PathwiseDp(const Graph& graph);

  static double memory_bytes(const Graph& graph);

  /// `prices` has a row per commodity. Throws std::runtime_error if a payoff is not finite.
  void set_payoffs(int stage, Rows<const double> prices);
  [[nodiscard]] Rows<const double> payoffs() const { return payoffs_; }

  /// Finds the best plan's value from every node of `first_stage` and later, given a penalty for
  /// each landing. `penalties` without rows means none.
  void solve(Rows<const double> penalties, int first_stage = 0);

  /// Like solve(), with each maximum smoothed at temperature `tau`. Writes to `flows` the chance
  /// of each landing, which is minus the derivative of value(0) in its penalty.
  void solve_smoothed(Rows<const double> penalties, double tau, Rows<double> flows);

  /// One step of the ordinary dynamic program instead: sets the payoffs of the curves' stage, and
  /// the value ahead of each of its landings to the expectation of `values`.
  void look_ahead(const ValueFunction& values, const Curves& curves);
  /// After look_ahead(): writes the best action's value at a node of that stage.
  void best_value(const Node& node, std::span<double> out) const;

  [[nodiscard]] std::span<const double> value(int node) const { return values_[node]; }

  [[nodiscard]] double arc_value(const Arc& arc, int path) const {
    return arc.constant + arc.amount * payoffs_[arc.payoff][path] + ahead_[arc.landing][path];
  }
  void arc_values(const Arc& arc, std::span<double> out) const;
  /// The first of the node's best arcs on a path.
  [[nodiscard]] const Arc& best_arc(const Node& node, int path) const;

 private:
  void charge_penalties(int stage, Rows<const double> penalties);

  const Graph& graph_;
  Matrix payoffs_;
  Matrix ahead_;   // By landing, and a last row of zeros: the next node's value less the penalty.
  Matrix values_;  // By node (the paper's U).
  Matrix shares_;  // By arc, for smoothing.
  Matrix visits_;  // By node, for smoothing.
};

}  // namespace pathwise
