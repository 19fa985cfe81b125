// A store on a grid, as modes and listed actions. A mode is an inventory level before the stage's
// trade and, under a daily limit, what has been withdrawn so far that day.
#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "contract.hpp"

namespace pathwise {

class StorageModes {
 public:
  /// `contract` must outlive it. Throws InputError if its daily limit cannot be applied or met.
  StorageModes(const Setup& setup, const Contract& contract);

  /// Whether the daily limit can bind, so that the day's total is part of the state.
  [[nodiscard]] bool tracks_daily_total() const { return !daily_limits_.empty(); }

  [[nodiscard]] std::vector<std::string> mode_names() const;
  [[nodiscard]] int initial_mode() const { return level_of(contract_.initial); }
  [[nodiscard]] double inventory_in(int mode) const { return mode % levels_ * contract_.step; }
  /// See InventoryLevels.
  [[nodiscard]] double inventory_after(int stage, int mode, int choice) const;

  /// Only trades that leave the contract feasible are offered, so no policy can get stuck.
  [[nodiscard]] std::vector<Action> actions(int stage, const InventoryTerms& terms) const;

 private:
  [[nodiscard]] int level_of(double volume) const;
  [[nodiscard]] int modes() const { return levels_ * daily_totals_; }
  void read_days(const Setup& setup, const Value& setting);
  void check_days(const Setup& setup, const Value& setting) const;
  void find_viable() const;

  /// Calls visit(next mode) for each trade within this stage's limits, until it returns false.
  /// Withdrawals come first and then injections, each from the smallest.
  template <typename Visit>
  void for_each_trade(int stage, int mode, const Visit& visit) const;

  const Contract& contract_;
  int stages_;
  int levels_;
  int daily_totals_ = 1;           // How many values the day's total can have before a trade.
  std::vector<int> daily_limits_;  // By stage: the limit, in steps. Empty if it never binds.
  std::vector<bool> ends_day_;
  // By stage, then mode after its trade: whether all later limits can be met. Filled on first use.
  mutable std::vector<std::vector<bool>> viable_;
  mutable std::once_flag viable_found_;
};

}  // namespace pathwise
