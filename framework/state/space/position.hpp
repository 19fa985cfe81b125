// Where a path stands, and what it decides there, for every kind of state.
#pragma once

#include <array>
#include <compare>
#include <optional>
#include <string>

#include "pathwise/asset.hpp"

namespace pathwise {

/// Where a path stands before a decision. Only its StateSpace knows which of the fields counts.
struct Position {
  int node = 0;  ///< A node of the graph.
  double inventory = 0;
};

/// A point between two neighbouring nodes: a share of the way from `node` to the next.
struct GridPoint {
  int node = 0;
  double share = 0;

  auto operator<=>(const GridPoint&) const = default;

  /// The value there of a function that is given at the nodes, and linear between them.
  template <typename Function>
  [[nodiscard]] double interpolate(const Function& at_node) const {
    return share == 0 ? at_node(node) : at_node(node) + share * (at_node(node + 1) - at_node(node));
  }
};

/// What a path does at one stage.
struct Decision {
  static constexpr int kIdle = -1;

  /// So much of one of the asset's payoffs.
  struct Leg {
    int payoff = 0;
    double amount = 0;
  };

  static Leg leg(int payoff, double amount) {
    return payoff == kNoPayoff ? Leg{} : Leg{payoff, amount};
  }

  int name = kIdle;  ///< Of the action.
  bool ends = false;
  std::array<Leg, 2> legs{};
  int node = 0;    ///< At which it was taken, with listed actions,
  int action = 0;  ///< and which of its stage's actions it is.
  /// If the asset has an inventory: what that is afterwards, and by how much it has changed.
  double inventory = 0;
  double volume = 0;
};

/// One of the actions open at stage 0, with the policy's estimate of its value.
struct Alternative {
  std::string action;
  std::string next_mode;  ///< Empty if the action ends the asset's life.
  double value = 0;
  bool chosen = false;
  std::optional<double> volume;  ///< By which it changes the inventory, if the asset has one.
};

}  // namespace pathwise
