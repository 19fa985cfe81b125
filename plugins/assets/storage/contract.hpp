// A storage contract's physical terms, in whole steps of the inventory grid.
#pragma once

#include <string>
#include <vector>

#include "pathwise/plugin.hpp"

namespace pathwise {

/// A bound on the inventory after a stage's trade, and the setting that it comes from.
struct Limit {
  int level = 0;
  const Value* source = nullptr;  ///< Valid while the plugin is being built.
};

struct Contract {
  double step = 0;
  int top = 0;  ///< The level of a full store.
  int initial = 0;
  std::vector<int> max_injection;   ///< By level before the trade.
  std::vector<int> max_withdrawal;  ///< Likewise.
  std::vector<Limit> floors;        ///< By stage.
  std::vector<Limit> ceilings;      ///< By stage.

  /// The levels that the rates allow after a trade from `level`.
  [[nodiscard]] int lowest_from(int level) const { return level - max_withdrawal[level]; }
  [[nodiscard]] int highest_from(int level) const { return level + max_injection[level]; }

  [[nodiscard]] std::string volume_text(int level) const;
};

/// Warns of each volume that is off the grid. Throws InputError.
Contract read_contract(const Setup& setup);

/// By stage, then level after that stage's trade: whether every limit from then on can be met.
/// Throws InputError, naming the first stage and the terms that clash, if there is no such plan.
std::vector<std::vector<bool>> viable_levels(const Contract& contract, const Value& options);

}  // namespace pathwise
