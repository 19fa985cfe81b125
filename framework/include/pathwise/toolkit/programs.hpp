// Toolkit: dynamic programs on a Graph, the penalties that they charge, and the best fixed plan.
//
// - Each object works on one batch of kBatch paths, in today's money. Use one per thread; see Pool.
// - It refers to its Graph, which must outlive it.
// - What a program gives on training paths is not a bound. Only the framework measures bounds.
#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "pathwise/method.hpp"
#include "pathwise/toolkit/graph.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// The two best choices at a node, on one path.
struct Contest {
  int best = 0;  ///< With listed actions, a choice is an index into Graph::arcs().
  int second = 0;
  double gap = 0;  ///< The best choice's value less the second's.
};

/// The deterministic dynamic program on one path whose prices are all known: the inner problem of
/// the information relaxation (Yang et al., equations 8 and 9). Rows of the wrong shape throw
/// std::logic_error.
class PathwiseDp {
 public:
  /// Makes the program that suits the graph: for listed actions or for an inventory.
  static std::unique_ptr<PathwiseDp> make(const Graph& graph);
  static void make(const Graph&& temporary) = delete;
  static double memory_bytes(const Graph& graph);
  /// The further memory that solve_smoothed() takes.
  static double smoothing_bytes(const Graph& graph);

  PathwiseDp(const PathwiseDp&) = delete;
  PathwiseDp& operator=(const PathwiseDp&) = delete;
  virtual ~PathwiseDp() = default;

  /// Computes a stage's payoffs from `prices`, which has a row per commodity. Throws
  /// std::runtime_error if a payoff is not finite.
  void set_payoffs(int stage, Rows<const double> prices);
  [[nodiscard]] Rows<const double> payoffs() const { return payoffs_; }
  /// The most that prices add to one reward on a path, in absolute value.
  [[nodiscard]] virtual double largest_reward(int path) const = 0;

  /// Returns the best plan's value on each path, valid until the next call. `penalties` has a row
  /// per landing, or no rows for no penalties. If `by_node` has rows, it gets the value from every
  /// node. For an inventory the program interpolates between nodes, so the result is not a bound.
  std::span<const double> solve(Rows<const double> penalties, Rows<double> by_node = {});

  /// Like solve(), with each maximum replaced by a log-sum-exp at temperature `tau`. `flows` gets
  /// each landing's probability under the softmax policy: minus the value's derivative in its
  /// penalty.
  std::span<const double> solve_smoothed(Rows<const double> penalties, double tau, Matrix& flows);

  /// Solves from `stage` on, with the payoffs that have been set and no penalties. Writes the rows
  /// that a Policy would at that stage (see Graph::estimates()), but in today's money.
  void plan(int stage, Rows<double> out);

  /// Prepares a Bellman update at the curves' stage: sets that stage's payoffs, and the
  /// continuation value of each of its landings to the expectation of `values`.
  void set_continuation_values(const ValueFunction& values, const Curves& curves);
  /// After set_continuation_values(): writes a row per free node of that stage, with its best
  /// choice's value.
  void best_values(int stage, Rows<double> out) const;
  /// The two best choices at a node. Call it after set_continuation_values() for a node of that
  /// stage, or with listed actions after solve() for any node. An inventory has three choices: its
  /// smallest trade, and its largest in each direction.
  [[nodiscard]] Contest contest(int node, int path) const;
  /// A choice's reward plus its continuation value. It is valid whenever contest() is.
  [[nodiscard]] virtual double choice_value(int choice, int path) const = 0;

 protected:
  explicit PathwiseDp(const Graph& graph);

  [[nodiscard]] const Graph& graph() const { return graph_; }

 private:
  // These implement the public functions, which have checked the shapes.
  virtual std::span<const double> do_solve(Rows<const double> penalties, Rows<double> by_node) = 0;
  virtual std::span<const double> do_solve_smoothed(Rows<const double> penalties, double tau,
                                                    Rows<double> flows) = 0;
  virtual void do_plan(int stage, Rows<double> out) = 0;
  virtual void do_best_values(int stage, Rows<double> out) const = 0;

  /// The rows in which set_continuation_values() puts the continuation values of a hop's landings.
  virtual Rows<double> ahead_of(const Hop& hop) = 0;
  /// Returns a node's first choice and its number of choices. A closed choice is worth -infinity.
  [[nodiscard]] virtual std::pair<int, int> choices_at(int node) const = 0;

  const Graph& graph_;
  Matrix payoffs_;
};

/// The penalties that a value function implies (Yang et al., equation 5).
class Penalties {
 public:
  explicit Penalties(const Graph& graph);
  explicit Penalties(const Graph&& temporary) = delete;

  static double memory_bytes(const Graph& graph);

  /// Call it for the stages in order. It gives the expectations of the landings that start at the
  /// curves' stage, and the penalties of those that end there.
  /// Throws std::runtime_error if a value is not finite.
  void observe(const ValueFunction& values, const Curves& curves);
  /// Computes only the expectations, for which no earlier stage need have been observed.
  void expect(const ValueFunction& values, const Curves& curves);

  /// The expected value of a landing's node, as seen from its start. It is valid until the
  /// landing's own stage is observed.
  [[nodiscard]] std::span<const double> expected(int landing) const { return penalties_[landing]; }
  /// The expectations of all landings that start at a stage. The caller may overwrite them, for
  /// example with means over inner samples.
  [[nodiscard]] Rows<double> expected_from(int stage) {
    const int count = graph_.landings_from(stage);
    return penalties_.view().slice(count > 0 ? graph_.first_landing(stage) : 0, count);
  }
  /// The penalty of each landing whose stage was observed: the node's value less its
  /// expectation.
  [[nodiscard]] Rows<const double> rows() const { return penalties_; }

 private:
  const Graph& graph_;
  Matrix penalties_;  // Each row holds a landing's expectation, and later its penalty.
  Matrix realised_;   // The value of each free node at the latest stage.
  /// For each stage, the landings that end there, each with its row of `realised_`.
  std::vector<std::vector<std::pair<int, int>>> arrivals_;
};

/// The best plan on prices that are known in advance.
struct Plan {
  double value = 0;
  /// An upper bound on any plan's value. It usually equals `value` up to rounding.
  double bound = 0;
  /// For each stage, the rows that a Policy writes; see Graph::estimates().
  std::vector<std::vector<double>> estimates;
  /// For an inventory, its level after each stage's trade. It need not lie on a node.
  std::vector<double> inventories;
};

/// The best plan on today's forward prices. Its value is the intrinsic value.
Plan best_plan(const Graph& graph, const StopCheck& check_stop = {});
double plan_memory_bytes(const Graph& graph);

/// Capability of a Policy: its decisions do not depend on prices. The framework then follows it
/// along today's forward prices, which gives its exact value if the asset has LinearPayoffs.
class PATHWISE_API FixedPlan {
 public:
  static constexpr std::string_view kName = "fixed_plan";

  /// The plan's inventories, as in Plan::inventories. The framework checks each trade.
  [[nodiscard]] virtual std::span<const double> inventories() const = 0;

 protected:
  ~FixedPlan() = default;
};

/// Capability of a Policy, with nothing to implement: it takes the first step of the best plan on
/// the curves that it is shown. A backtest shows it the quoted curves, and hedges that plan.
struct RollingPlan {
  static constexpr std::string_view kName = "rolling_plan";
};

}  // namespace pathwise
