// The dynamic program of someone who knows the whole path (Yang et al., equations 8 and 9).
#pragma once

#include <memory>
#include <span>

#include "numerics/graph.hpp"
#include "numerics/matrix.hpp"
#include "pathwise/method.hpp"

namespace pathwise {

/// The two best choices at a node, on one path.
struct Contest {
  int best = 0;  ///< Choices are numbered over all nodes.
  int second = 0;
  double gap = 0;
};

/// Works on one batch, in today's money. Use one object per thread.
class PathwiseDp {
 public:
  /// For listed actions or for an inventory, as the graph has it.
  static std::unique_ptr<PathwiseDp> make(const Graph& graph);
  static double memory_bytes(const Graph& graph);
  /// What solve_smoothed() adds.
  static double smoothing_bytes(const Graph& graph);

  PathwiseDp(const PathwiseDp&) = delete;
  PathwiseDp& operator=(const PathwiseDp&) = delete;
  virtual ~PathwiseDp() = default;

  /// `prices` has a row per commodity. Throws std::runtime_error if a payoff is not finite.
  void set_payoffs(int stage, Rows<const double> prices);
  [[nodiscard]] Rows<const double> payoffs() const { return payoffs_; }
  /// The most that prices add to one reward on a path, in absolute value.
  [[nodiscard]] virtual double largest_reward(int path) const = 0;

  /// The best plan's value, given a penalty for each landing; `penalties` without rows means none.
  /// Between an inventory's nodes it interpolates, and so gives no bound; UpperBound does.
  /// `by_node`, if it has rows, gets the same from every node. The result holds until the next
  /// call.
  virtual std::span<const double> solve(Rows<const double> penalties, Rows<double> by_node) = 0;
  std::span<const double> solve(Rows<const double> penalties) { return solve(penalties, {}); }

  /// Like solve(), with each maximum smoothed at temperature `tau`. Writes to `flows` the chance
  /// of each landing, which is minus the value's derivative in its penalty.
  virtual std::span<const double> solve_smoothed(Rows<const double> penalties, double tau,
                                                 Rows<double> flows) = 0;

  /// Plans on the payoffs of a stage and the later ones. Writes what a Policy gives at that stage,
  /// but in today's money.
  virtual void plan(int stage, Rows<double> out) = 0;

  /// One step of the ordinary dynamic program instead: sets the payoffs of the curves' stage, and
  /// the value ahead of each of its landings to the expectation of `values`.
  void look_ahead(const ValueFunction& values, const Curves& curves);
  /// After look_ahead(): writes a row per free node of that stage, with its best choice's value.
  virtual void best_values(int stage, Rows<double> out) const = 0;
  [[nodiscard]] Contest contest(int node, int path) const;
  [[nodiscard]] virtual double choice_value(int choice, int path) const = 0;

 protected:
  explicit PathwiseDp(const Graph& graph);

  [[nodiscard]] const Graph& graph() const { return graph_; }

  /// Where look_ahead() puts the values ahead of a hop's landings.
  virtual Rows<double> ahead_of(const Hop& hop) = 0;
  /// The first of a node's choices, and how many it has. One that is not open is worth -infinity.
  [[nodiscard]] virtual std::pair<int, int> choices_at(int node) const = 0;

 private:
  const Graph& graph_;
  Matrix payoffs_;
};

}  // namespace pathwise
