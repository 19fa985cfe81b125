// Toolkit: a problem's decisions as an acyclic graph, laid out for dynamic programs on batches.
//
// - A Graph refers to its Problem, never changes, and is safe from many threads.
// - It takes time to build, so a fit makes one and keeps it.
// - All money in it is today's money.
// - Code that reads only stages, nodes and landings works on listed actions and inventories alike.
#pragma once

#include <functional>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "pathwise/plugin.hpp"

namespace pathwise {

/// Lets the user stop a long single-threaded computation, which calls it between steps.
struct StopCheck {
  std::function<bool()> is_requested;  ///< May be empty.

  /// Throws Interrupted if a stop has been requested.
  void operator()() const {
    if (is_requested && is_requested()) {
      throw Interrupted();
    }
  }
};

/// Whether the asset can trade any volume, so that values are interpolated between nodes.
bool has_continuous_inventory(const Asset& asset);

/// An action, in today's money. It is worth `constant + amount * payoff`, plus the value of its
/// landing.
struct Arc {
  double constant = 0;  ///< Includes the value of the next node, if that is fixed.
  double amount = 0;
  int payoff = 0;   ///< A row among the payoffs of all stages. Any valid row if `amount` is zero.
  int landing = 0;  ///< Graph::no_landing() if the action ends the asset or leads to a fixed node.
  int next = kEnd;  ///< The node of the next decision, or kEnd.
};

/// A mode that can be reached at a stage.
struct Node {
  int stage = 0;
  int mode = 0;
  int first_arc = 0;
  int arc_count = 0;
  /// Whether no price matters from here on. The value is then known exactly, and is not fitted.
  bool fixed = false;
  /// The value of the best plan whose rewards depend on no price, in today's money. It is a lower
  /// bound on the node's value, and minus infinity if there is no such plan.
  double guaranteed = -std::numeric_limits<double>::infinity();
};

/// An arrival at a free (not fixed) node from one earlier stage. Each landing has its own penalty.
struct Landing {
  int from = 0;
  int node = 0;
};

/// All landings from stage `from` at stage `to`. They are consecutive, in the order of `modes`.
struct Hop {
  int from = 0;
  int to = 0;
  int first_landing = 0;
  std::vector<int> modes;
};

/// One stage of the graph. Its nodes are consecutive, and so are its arcs, which are in the order
/// of Problem::actions.
struct GraphStage {
  int first_node = 0;
  int node_count = 0;
  int first_arc = 0;
  int estimates = 0;      ///< See Graph::estimates().
  std::vector<Hop> hops;  ///< The hops that start at this stage.
  /// The nodes whose value is approximated, and their modes. These are all that are not fixed,
  /// except at stage 0.
  std::vector<int> free_nodes;
  std::vector<int> free_modes;
};

/// The parts of a Graph, as the problem's state lays them out.
struct GraphLayout {
  std::vector<GraphStage> stages;
  std::vector<Node> nodes;
  std::vector<Arc> arcs;
  std::vector<Landing> landings;
};

/// Node 0 is the start. The graph of an inventory has no arcs: a node is an inventory before a
/// stage's trade, and each stage has one hop, which lands on all nodes of the next.
class Graph {
 public:
  explicit Graph(const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] int stages() const { return problem_.simulation.stages; }
  [[nodiscard]] const GraphStage& stage(int stage) const { return layout_.stages[stage]; }
  [[nodiscard]] std::span<const Node> nodes() const { return layout_.nodes; }
  [[nodiscard]] std::span<const Arc> arcs() const { return layout_.arcs; }
  [[nodiscard]] std::span<const Arc> arcs(const Node& node) const {
    return arcs().subspan(node.first_arc, node.arc_count);
  }
  [[nodiscard]] std::span<const Landing> landings() const { return layout_.landings; }
  [[nodiscard]] int landing_count() const { return static_cast<int>(layout_.landings.size()); }
  /// The index that stands for making no landing.
  [[nodiscard]] int no_landing() const { return landing_count(); }
  /// The number of rows of payoffs per stage, which is at least 1.
  [[nodiscard]] int payoff_rows() const { return payoff_rows_; }

  /// Whether the nodes are inventories, and not modes with listed actions.
  [[nodiscard]] bool has_inventory() const { return layout_.arcs.empty(); }
  /// The inventory that a node stands for, if the graph has one.
  [[nodiscard]] double inventory_at(const Node& node) const;
  /// The node's mode or inventory, as results name it.
  [[nodiscard]] std::string mode_name(const Node& node) const;

  /// The first landing that starts at a stage, which must have a hop.
  [[nodiscard]] int first_landing(int from) const { return stage(from).hops[0].first_landing; }
  /// How many landings start at a stage. They are consecutive.
  [[nodiscard]] int landings_from(int from) const;

  /// How many rows a Policy writes at a stage, in money of that stage. With listed actions, each
  /// row is the value of one action. For an inventory, each is the expected value of a node of the
  /// next stage: the framework adds the trade's reward, and interpolates. The last stage's are not
  /// read.
  [[nodiscard]] int estimates(int at_stage) const { return stage(at_stage).estimates; }
  [[nodiscard]] int most_estimates() const;

  /// The most free nodes of any stage.
  [[nodiscard]] int width() const;
  [[nodiscard]] double memory_bytes() const;

  /// The node of a mode at a stage, or kEnd if it cannot be reached.
  [[nodiscard]] int find_node(int at_stage, int mode) const;

 private:
  const Problem& problem_;
  int payoff_rows_;
  GraphLayout layout_;
};

}  // namespace pathwise
