// Toolkit: dynamic programs on a Graph, the penalties that they charge, and the best fixed plan.
//
// - Each object works on one batch of kBatch paths, in today's money. Use one per thread; see Pool.
// - It refers to its Graph, which must outlive it.
// - What a program gives on training paths is no bound. The host alone measures those.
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
  double gap = 0;  ///< Between their values.
};

/// The dynamic program of someone who knows the whole path (Yang et al., equations 8 and 9).
/// Rows of the wrong shape throw std::logic_error.
class PathwiseDp {
 public:
  /// For listed actions or for an inventory, as the graph has it.
  static std::unique_ptr<PathwiseDp> make(const Graph& graph);
  static void make(const Graph&& temporary) = delete;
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
  /// Between an inventory's nodes it interpolates, and so gives no bound.
  /// `by_node`, if it has rows, gets the same from every node. The result holds until the next
  /// call.
  std::span<const double> solve(Rows<const double> penalties, Rows<double> by_node = {});

  /// Like solve(), with each maximum smoothed at temperature `tau`. Gives `flows` a row per
  /// landing with its chance, which is minus the value's derivative in its penalty.
  std::span<const double> solve_smoothed(Rows<const double> penalties, double tau, Matrix& flows);

  /// Plans on the payoffs of a stage and the later ones. Writes what a Policy gives at that stage,
  /// but in today's money.
  void plan(int stage, Rows<double> out);

  /// One step of the ordinary dynamic program instead: sets the payoffs of the curves' stage, and
  /// the value ahead of each of its landings to the expectation of `values`.
  void look_ahead(const ValueFunction& values, const Curves& curves);
  /// After look_ahead(): writes a row per free node of that stage, with its best choice's value.
  void best_values(int stage, Rows<double> out) const;
  /// After look_ahead(), at a node of that stage; or with listed actions at any, after solve(). Of
  /// an inventory's trades, the choices are only the smallest, and the largest each way.
  [[nodiscard]] Contest contest(int node, int path) const;
  /// Likewise: its reward, and what is ahead of it.
  [[nodiscard]] virtual double choice_value(int choice, int path) const = 0;

 protected:
  explicit PathwiseDp(const Graph& graph);

  [[nodiscard]] const Graph& graph() const { return graph_; }

 private:
  // The work of the public functions, once the shapes are checked.
  virtual std::span<const double> do_solve(Rows<const double> penalties, Rows<double> by_node) = 0;
  virtual std::span<const double> do_solve_smoothed(Rows<const double> penalties, double tau,
                                                    Rows<double> flows) = 0;
  virtual void do_plan(int stage, Rows<double> out) = 0;
  virtual void do_best_values(int stage, Rows<double> out) const = 0;

  /// Where look_ahead() puts the values ahead of a hop's landings.
  virtual Rows<double> ahead_of(const Hop& hop) = 0;
  /// The first of a node's choices, and how many it has. One that is not open is worth -infinity.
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
  /// The expectations alone, which need no earlier stage.
  void expect(const ValueFunction& values, const Curves& curves);

  /// While a landing's action is under way: the next node's value, as expected at its start.
  [[nodiscard]] std::span<const double> expected(int landing) const { return penalties_[landing]; }
  /// Those of all the landings that start at a stage, for one who knows them better.
  [[nodiscard]] Rows<double> expected_from(int stage) {
    const int count = graph_.landings_from(stage);
    return penalties_.view().slice(count > 0 ? graph_.first_landing(stage) : 0, count);
  }
  /// By landing, once its action has ended: the next node's value less that expectation.
  [[nodiscard]] Rows<const double> rows() const { return penalties_; }

 private:
  const Graph& graph_;
  Matrix penalties_;  // Each row holds the expectation first.
  Matrix realised_;   // By free node of one stage.
  /// By stage: the landings that end there, each with its row of `realised_`.
  std::vector<std::vector<std::pair<int, int>>> arrivals_;
};

/// The best plan on prices that are known in advance.
struct Plan {
  double value = 0;
  double bound = 0;  ///< No plan is worth more. It is the value, but for rounding.
  /// By stage: what a Policy writes; see Graph::estimates().
  std::vector<std::vector<double>> estimates;
  /// If the graph has an inventory: what it is after each stage's trade, on a node or not.
  std::vector<double> inventories;
};

/// On today's forward prices.
Plan best_plan(const Graph& graph, const StopCheck& check_stop = {});
double plan_memory_bytes(const Graph& graph);

/// Capability of a Policy: its decisions do not depend on prices. The host then follows it along
/// today's forward prices, which gives its exact value if the asset has LinearPayoffs.
class PATHWISE_API FixedPlan {
 public:
  static constexpr std::string_view kName = "fixed_plan";

  /// Plan::inventories. The host checks that each trade is allowed.
  [[nodiscard]] virtual std::span<const double> inventories() const = 0;

 protected:
  ~FixedPlan() = default;
};

}  // namespace pathwise
