// The decision problem that bases and methods work on.
#pragma once

#include <vector>

#include "pathwise/asset.hpp"
#include "pathwise/prices.hpp"

namespace pathwise {

/// The [simulation] settings that plugins may depend on.
struct Simulation {
  int stages = 0;
  double stages_per_year = 0;
  int training_paths = 0;
};

/// An asset in a market, checked by the host. It outlives every basis, method and fit.
struct Problem {
  Simulation simulation;
  const Asset* asset = nullptr;
  const PriceModel* prices = nullptr;
  int commodities = 0;
  int modes = 0;
  /// By stage: the asset's actions in the modes that can be reached, ordered by `from`.
  std::vector<std::vector<Action>> actions;
  /// By stage: PriceModel::discount().
  std::vector<double> discount;
  /// The longest duration of an action that leads to another decision; at least 1.
  int longest_action = 1;
};

}  // namespace pathwise
