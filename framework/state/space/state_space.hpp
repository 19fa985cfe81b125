// The one interface to an asset's state. Everything above it works alike for every kind of state:
// modes with listed actions (state/modes), and an inventory (state/trading).
//
// The host makes the object, and the toolkit inside a plugin calls it. So a change here needs a new
// PATHWISE_INTERFACE_VERSION.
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

/// Solves the dual problem of each path: the most that any plan earns on it, less its penalties.
/// Safe from many threads.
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
  double shared = 0;           ///< What the state itself comes to hold, once for all graphs.
  double program = 0;          ///< What a PathwiseDp holds beside its payoffs.
  double smoothing = 0;        ///< What its solve_smoothed() adds.
  double plan = 0;             ///< What best_plan() adds to that program.
  double dual = 0;             ///< What a DualSolver holds,
  double dual_per_thread = 0;  ///< and what each thread that uses it adds.
};

/// How finely a continuous state is divided into nodes.
struct NodeDensity {
  int per_stage = 0;       ///< The number that was asked for.
  bool is_exact = false;   ///< More nodes would change nothing.
  bool is_sparse = false;  ///< Somewhere they lie several decisions apart.
};

/// What the evaluation paths did at one stage.
struct StageStatistics {
  int stage = 0;
  std::span<const double> visits;  ///< By node of the graph; see StateSpace::counted_nodes().
  double mean_inventory = 0;       ///< After the previous stage's decision, if there is one.
};

/// Each `problem` is the one that holds this object, and each `graph` is made from that problem.
/// Safe from many threads.
class StateSpace {
 public:
  virtual ~StateSpace() = default;

  // The graph, on which values are fitted and penalties charged.

  [[nodiscard]] virtual GraphLayout lay_out(const Problem& problem) const = 0;
  /// A lower bound on the memory that a Graph takes, which is known before it is made.
  [[nodiscard]] virtual double least_graph_bytes(const Problem& problem) const = 0;
  [[nodiscard]] virtual StateMemory memory(const Graph& graph) const = 0;
  /// Empty if the nodes are all the states that there are.
  [[nodiscard]] virtual std::optional<NodeDensity> node_density() const { return std::nullopt; }
  /// What a user can lower to get fewer nodes, for messages.
  [[nodiscard]] virtual std::string size_setting() const = 0;

  // Stepping a policy.

  /// Follows `policy`, or if that is null acts greedily on the expectations in `control`.
  [[nodiscard]] virtual std::unique_ptr<PolicyRun> follow(const Graph& graph, const Policy* policy,
                                                          const Penalties* control) const = 0;
  /// Adds to a policy's estimates at the stage of `curves` so many times the part of them that is
  /// earned at its spot prices.
  virtual void add_spot_rewards(const Problem& problem, const Curves& curves, double times,
                                Rows<double> estimates) const = 0;
  /// The cash that a typical decision of a stage earns beside each unit of a payoff.
  [[nodiscard]] virtual double cash_per_payoff(const Problem& problem, int stage,
                                               int payoff) const = 0;

  // Solving one path.

  [[nodiscard]] virtual std::unique_ptr<PathwiseDp> make_program(const Graph& graph) const = 0;
  [[nodiscard]] virtual std::unique_ptr<const DualSolver> make_dual_solver(
      const Graph& graph) const = 0;
  /// The best plan on the first path of the payoffs that `program` holds.
  [[nodiscard]] virtual Plan best_plan(const Graph& graph, PathwiseDp& program,
                                       const StopCheck& check_stop) const = 0;
  /// The nodes, in order, at which a plan with the fewest landings lands.
  [[nodiscard]] virtual std::vector<int> shortest_plan(const Graph& graph) const = 0;

  // Describing a position.

  /// `node` is one of the graph's.
  [[nodiscard]] virtual Position position_at(const Graph& graph, const Node& node) const = 0;
  /// Such as "mothballed" or "inventory 1750".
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

/// For StateSpace::cash_per_payoff(): that of the first of the actions or trades that earns the
/// payoff.
template <typename Reward>
double cash_per_payoff_of(std::span<const Reward> rewards, int payoff) {
  const auto found = std::ranges::find_if(
      rewards, [&](const Reward& reward) { return reward.payoff == payoff && reward.amount != 0; });
  return found == rewards.end() ? 0 : found->cash / found->amount;
}

/// See Graph::find_node(). The nodes of that stage must have been laid out.
int find_node(const GraphLayout& layout, int stage, int mode);

}  // namespace pathwise
