// The one interface to an asset's state. Code that uses it works alike for every kind of state:
// modes with listed actions (state/modes), and an inventory (state/trading).
//
// The framework makes the object, and the toolkit inside a plugin calls it. So a change to its
// layout needs a new PATHWISE_INTERFACE_VERSION.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "pathwise/toolkit/programs.hpp"
#include "state/space/position.hpp"

namespace pathwise {

class PolicyRun;

/// Solves the inner problem of the information relaxation: on each path, the most that a plan with
/// perfect foresight earns, less its penalties. It is thread-safe.
class DualSolver {
 public:
  virtual ~DualSolver() = default;

  /// Writes a number per path. `program` holds the batch's payoffs. Unless this is overridden, the
  /// dynamic program gives the answer, which is right if every plan goes from node to node.
  virtual void solve(PathwiseDp& program, Rows<const double> penalties,
                     std::span<double> out) const {
    std::ranges::copy(program.solve(penalties), out.begin());
  }
};

/// Estimates of memory, in bytes.
struct StateMemory {
  double shared = 0;           ///< What the StateSpace itself holds, once for all graphs.
  double program = 0;          ///< What a PathwiseDp holds beside its payoffs.
  double smoothing = 0;        ///< What PathwiseDp::solve_smoothed() adds.
  double plan = 0;             ///< What best_plan() needs beside a PathwiseDp.
  double dual = 0;             ///< What a DualSolver holds.
  double dual_per_thread = 0;  ///< What each thread that uses a DualSolver adds.
};

/// How finely a continuous state is divided into nodes.
struct NodeDensity {
  int per_stage = 0;       ///< The number of nodes per stage that was asked for.
  bool is_exact = false;   ///< Whether more nodes would change nothing.
  bool is_sparse = false;  ///< Whether at some stage the nodes lie several full trades apart.
};

/// What the evaluation paths did at one stage.
struct StageStatistics {
  int stage = 0;
  std::span<const double> visits;  ///< The paths at each node; see StateSpace::counted_nodes().
  double mean_inventory = 0;  ///< The mean inventory after the previous stage's decision, if any.
};

/// In every function, `problem` is the one that holds this object, and `graph` is made from it. All
/// functions are thread-safe.
class StateSpace {
 public:
  virtual ~StateSpace() = default;

  // Lays out the graph on which values are fitted and penalties charged.

  [[nodiscard]] virtual GraphLayout lay_out(const Problem& problem) const = 0;
  /// A lower bound on the memory that a Graph takes, which is known before it is made.
  [[nodiscard]] virtual double least_graph_bytes(const Problem& problem) const = 0;
  [[nodiscard]] virtual StateMemory memory(const Graph& graph) const = 0;
  /// Empty if the state is finite, so that the nodes are all the states that there are.
  [[nodiscard]] virtual std::optional<NodeDensity> node_density() const { return std::nullopt; }
  /// Names the setting that a user can lower to get fewer nodes, for messages.
  [[nodiscard]] virtual std::string size_setting() const = 0;

  // Stepping a policy.

  /// The run follows `policy`, or if that is null acts greedily on the expectations in `control`.
  [[nodiscard]] virtual std::unique_ptr<PolicyRun> make_policy_run(
      const Graph& graph, const Policy* policy, const Penalties* control) const = 0;
  /// Adds `times` the immediate rewards at the spot prices of `curves` to a policy's estimates, if
  /// those include such rewards. Calls with -1 and then 1 move the estimates to other spot prices.
  virtual void add_spot_rewards(const Problem& problem, const Curves& curves, double times,
                                Rows<double> estimates) const = 0;
  /// The fixed cash that a stage's decision earns per unit of a payoff, such as minus a strike.
  [[nodiscard]] virtual double cash_per_payoff(const Problem& problem, int stage,
                                               int payoff) const = 0;

  // Solving one path.

  [[nodiscard]] virtual std::unique_ptr<PathwiseDp> make_program(const Graph& graph) const = 0;
  [[nodiscard]] virtual std::unique_ptr<const DualSolver> make_dual_solver(
      const Graph& graph) const = 0;
  /// The best plan on the first path of the payoffs that `program` holds.
  [[nodiscard]] virtual Plan best_plan(const Graph& graph, PathwiseDp& program,
                                       const StopCheck& check_stop) const = 0;
  /// The nodes that a plan with the fewest landings passes through, in order.
  [[nodiscard]] virtual std::vector<int> shortest_plan(const Graph& graph) const = 0;

  // Describing a position.

  /// The position of one of the graph's nodes.
  [[nodiscard]] virtual Position position_at(const Graph& graph, const Node& node) const = 0;
  /// Of the positions that can be reached at a stage, the one whose inventory is nearest to this.
  /// The asset must have an inventory.
  [[nodiscard]] virtual Position nearest_position(const Graph& graph, int stage,
                                                  double inventory) const = 0;
  /// A position's name in results, such as "mothballed" or "inventory 1750".
  [[nodiscard]] virtual std::string name_of(const Graph& graph, const Position& position) const = 0;
  /// What results call the asset's inventory. Empty if it has none.
  [[nodiscard]] virtual std::string inventory_name() const = 0;
  /// The number of nodes whose visits are counted, by Decision::node: all of them, or none.
  [[nodiscard]] virtual int counted_nodes(const Graph& graph) const = 0;
  /// The positions in which paths usually have a choice at a stage, the likeliest first.
  [[nodiscard]] virtual std::vector<Position> usual_positions(
      const Graph& graph, const StageStatistics& statistics) const = 0;
  [[nodiscard]] virtual int most_usual_positions(const Problem& problem) const = 0;
};

inline const StateSpace& state_of(const Graph& graph) { return *graph.problem().state; }

/// See Graph::payoff_rows().
inline int payoff_rows_of(const Asset& asset) { return std::max(asset.payoff_count(), 1); }

/// Implements StateSpace::cash_per_payoff() from the first action or trade that earns the payoff.
template <typename Reward>
double cash_per_payoff_of(std::span<const Reward> rewards, int payoff) {
  const auto found = std::ranges::find_if(
      rewards, [&](const Reward& reward) { return reward.payoff == payoff && reward.amount != 0; });
  return found == rewards.end() ? 0 : found->cash / found->amount;
}

/// See Graph::find_node(). The nodes of that stage must have been laid out.
int find_node(const GraphLayout& layout, int stage, int mode);

}  // namespace pathwise
