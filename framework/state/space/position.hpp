// The state of a path and its decision there, in a form that serves every kind of state.
#pragma once

#include <array>
#include <compare>
#include <optional>
#include <string>

#include "pathwise/asset.hpp"

namespace pathwise {

/// The state of a path before a decision. Its StateSpace decides which of the fields is used.
struct Position {
  int node = 0;  ///< A node of the graph.
  double inventory = 0;
};

/// When a path next has a decision, and in which position.
struct Turn {
  int stage = 0;
  Position position;
};

/// A point between two neighbouring nodes, which lies `share` of the way from `node` to the next.
struct GridPoint {
  int node = 0;
  double share = 0;

  auto operator<=>(const GridPoint&) const = default;

  /// Interpolates linearly, at this point, a function that is given at the nodes.
  template <typename Function>
  [[nodiscard]] double interpolate(const Function& at_node) const {
    return share == 0 ? at_node(node) : at_node(node) + share * (at_node(node + 1) - at_node(node));
  }
};

/// What a path does at one stage.
struct Decision {
  static constexpr int kIdle = -1;

  /// An amount of one of the asset's payoffs.
  struct Leg {
    int payoff = 0;
    double amount = 0;
  };

  static Leg leg(int payoff, double amount) {
    return payoff == kNoPayoff ? Leg{} : Leg{payoff, amount};
  }

  int name = kIdle;  ///< An index into Asset::action_names(), or kIdle if the path has no decision.
  bool ends = false;
  std::array<Leg, 2> legs{};
  int node = 0;    ///< With listed actions, the node at which it was taken.
  int action = 0;  ///< With listed actions, its index among the actions of its stage.
  /// If the asset has an inventory: its level after the decision, and the size of the change.
  double inventory = 0;
  double volume = 0;
};

/// One of the actions open at stage 0, with the policy's estimate of its value.
struct Alternative {
  std::string action;
  std::string next_mode;  ///< Empty if the action ends the asset's life.
  double value = 0;
  bool chosen = false;
  std::optional<double> volume;  ///< The size of the change in the inventory, if the asset has one.
};

}  // namespace pathwise
