// The decision problem that bases and methods work on.
#pragma once

#include <memory>
#include <vector>

#include "pathwise/asset.hpp"
#include "pathwise/prices.hpp"

namespace pathwise {

class StateSpace;

/// The [simulation] settings that plugins may depend on.
struct Simulation {
  int stages = 0;
  double stages_per_year = 0;
  int training_paths = 0;
};

/// An asset in a market, checked by the framework. It outlives every basis, method and fit.
struct Problem {
  Simulation simulation;
  const Asset* asset = nullptr;
  const PriceModel* prices = nullptr;
  int commodities = 0;
  int modes = 0;  ///< The number of modes. Zero for an inventory whose trades are not listed.
  /// For each stage, the asset's actions in the modes that can be reached, ordered by `from`.
  std::vector<std::vector<Action>> actions;
  /// The discount factor of each stage.
  std::vector<double> discount;
  /// The longest duration of an action that leads to another decision; at least 1.
  int longest_action = 1;
  /// Whether prices are deterministic, so that every path follows today's forward curves.
  bool is_certain = false;
  /// What the asset's state is, such as a mode or an inventory. Methods see it through a Graph.
  std::shared_ptr<const StateSpace> state;
};

}  // namespace pathwise
