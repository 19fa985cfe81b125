// A storage contract's physical terms, in whole steps of the inventory grid.
#pragma once

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "pathwise/plugin.hpp"
#include "readers/time/term.hpp"

namespace pathwise {

/// A bound on the inventory after a stage's trade, and the setting that it comes from.
struct Limit {
  int level = 0;
  const Value* source = nullptr;  ///< Valid while the plugin is being built.
};

/// The most that a stage can trade.
struct Rate {
  /// From each level on, in rising order and from 0: that rate.
  std::vector<std::pair<int, int>> ratchets;

  /// At a level before the trade.
  [[nodiscard]] int at(int level) const {
    return std::ranges::upper_bound(ratchets, level, {}, &std::pair<int, int>::first)[-1].second;
  }
  bool operator==(const Rate&) const = default;
};

struct Contract {
  double step = 0;
  int top = 0;  ///< The level of a full store, at its largest.
  int initial = 0;
  Term<Rate> max_injection;
  Term<Rate> max_withdrawal;
  std::vector<Limit> floors;    ///< By stage.
  std::vector<Limit> ceilings;  ///< By stage.

  /// The levels that the rates allow after a trade from `level`.
  [[nodiscard]] int lowest_from(int stage, int level) const {
    return std::max(level - max_withdrawal[stage].at(level), 0);
  }
  [[nodiscard]] int highest_from(int stage, int level) const {
    return std::min(level + max_injection[stage].at(level), top);
  }

  [[nodiscard]] std::string volume_text(int level) const;
};

/// Warns of each volume that is off the grid. Throws InputError.
Contract read_contract(const Setup& setup);

/// By stage, then level after that stage's trade: whether every limit from then on can be met.
/// Throws InputError, naming the first stage and the terms that clash, if there is no such plan.
std::vector<std::vector<bool>> viable_levels(const Contract& contract, const Setup& setup);

}  // namespace pathwise
