// Toolkit: a problem's decisions as an acyclic graph, laid out for dynamic programs on batches.
//
// - A Graph refers to its Problem, never changes, and is safe from many threads.
// - It takes time to build, so a fit makes one and keeps it.
// - All money in it is today's money.
// - Code that reads only stages, nodes and landings works on listed actions and inventories alike.
#pragma once

#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "pathwise/plugin.hpp"

namespace pathwise {

class InventoryNodes;
class TradeStage;

/// Lets the user stop a long computation on one thread, which calls it between steps.
struct StopCheck {
  std::function<bool()> is_requested;  ///< May be empty.

  /// Throws Interrupted if it is.
  void operator()() const {
    if (is_requested && is_requested()) {
      throw Interrupted();
    }
  }
};

/// A method that calls this in place of Setup::problem() takes an inventory of any volume as well
/// as listed actions. It must read the problem through a Graph, and not through arcs or
/// Problem::actions.
const Problem& any_problem(const Setup& setup);

/// Whether the asset can trade any volume, so that values are interpolated between nodes.
bool has_continuous_inventory(const Asset& asset);

/// An action, in today's money. It is worth `constant + amount * payoff` plus what follows its
/// landing.
struct Arc {
  double constant = 0;  ///< Includes the value of the next node, if that is fixed.
  double amount = 0;
  int payoff = 0;   ///< Counted over all stages. Any valid row if `amount` is zero.
  int landing = 0;  ///< Graph::no_landing() if nothing follows, or a fixed node.
  int next = kEnd;  ///< A node.
};

/// A mode that can be reached at a stage.
struct Node {
  int stage = 0;
  int mode = 0;
  int first_arc = 0;
  int arc_count = 0;
  /// No price matters from here on, so the value is known exactly and needs no approximation.
  bool fixed = false;
  /// In today's money: the best plan that no price affects, or minus infinity if there is none.
  double guaranteed = 0;
};

/// Arriving at a node that is not fixed, from an earlier stage. Each landing has its own penalty.
struct Landing {
  int from = 0;
  int node = 0;
};

/// All landings from one stage at one other. They are consecutive, in the order of `modes`.
struct Hop {
  int from = 0;
  int to = 0;
  int first_landing = 0;
  std::vector<int> modes;
};

/// What belongs to one stage. Its nodes are consecutive, and so are its arcs, which are in the
/// order of Problem::actions.
struct GraphStage {
  int first_node = 0;
  int node_count = 0;
  int first_arc = 0;
  std::vector<Hop> hops;  ///< That start here.
  /// The nodes whose value is approximated, and their modes: those not fixed, after stage 0.
  std::vector<int> free_nodes;
  std::vector<int> free_modes;
};

/// Node 0 is the start. The graph of an inventory has no arcs: a node is an inventory before a
/// stage's trade, and each stage has one hop, which lands on all nodes of the next.
class Graph {
 public:
  explicit Graph(const Problem& problem);
  Graph(const Graph& other);
  Graph& operator=(const Graph&) = delete;
  ~Graph();

  /// What the graph of a problem will hold at least.
  static double least_bytes(const Problem& problem);

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] int stages() const { return problem_.simulation.stages; }
  [[nodiscard]] const GraphStage& stage(int stage) const { return stages_[stage]; }
  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }
  /// Throws std::logic_error for an inventory.
  [[nodiscard]] std::span<const Arc> arcs() const {
    if (arcs_.empty()) {
      throw std::logic_error(
          "the graph of an inventory has no arcs; a method that needs them calls Setup::problem(), "
          "and not any_problem()");
    }
    return arcs_;
  }
  [[nodiscard]] std::span<const Arc> arcs(const Node& node) const {
    return arcs().subspan(node.first_arc, node.arc_count);
  }
  [[nodiscard]] std::span<const Landing> landings() const { return landings_; }
  [[nodiscard]] int no_landing() const { return static_cast<int>(landings_.size()); }
  /// Rows of payoffs per stage; at least 1.
  [[nodiscard]] int payoff_rows() const { return payoff_rows_; }

  [[nodiscard]] bool has_inventory() const;
  /// The inventory that a node stands for, if the graph has one.
  [[nodiscard]] double inventory_at(const Node& node) const;
  /// Of a stage that has a hop.
  [[nodiscard]] int first_landing(int stage) const { return stages_[stage].hops[0].first_landing; }
  /// How many landings start at a stage. They are consecutive.
  [[nodiscard]] int landings_from(int stage) const;

  /// How many rows a Policy writes at a stage, in money of that stage. With listed actions, each is
  /// the value of one. For an inventory, each is the expected value of a node of the next stage:
  /// the host adds the trade's reward, and interpolates. Those of the last stage are not read.
  [[nodiscard]] int estimates(int stage) const;
  [[nodiscard]] int most_estimates() const;

  [[nodiscard]] std::string mode_name(const Node& node) const;
  /// As a mode is named.
  [[nodiscard]] std::string inventory_name(double inventory) const;

  /// The most free nodes of any stage.
  [[nodiscard]] int width() const;
  /// What it holds.
  [[nodiscard]] double memory_bytes() const;

  /// The node of a mode at a stage, or kEnd if it cannot be reached.
  [[nodiscard]] int find_node(int stage, int mode) const;

 private:
  friend const TradeStage& trades_of(const Graph& graph, int stage);

  void add_actions();
  void add_inventory(const InventoryNodes& inventory);
  void add_nodes(int stage);
  void add_arcs(int stage);
  void settle(Node& node);
  void add_landings(int stage);

  const Problem& problem_;
  int payoff_rows_;
  std::vector<GraphStage> stages_;
  std::vector<Node> nodes_;
  std::vector<Arc> arcs_;
  std::vector<Landing> landings_;
  std::vector<TradeStage> trades_;
};

}  // namespace pathwise
