// A store on a grid, as modes and listed actions. A mode is an inventory level before the stage's
// trade and, under a daily limit, what has been withdrawn so far that day.
#pragma once

#include <mutex>
#include <string>
#include <vector>

#include "contract.hpp"

namespace pathwise {

class Levels {
 public:
  /// `contract` must outlive it. Throws InputError if its daily limit cannot be applied or met.
  Levels(const Setup& setup, const Contract& contract);

  /// The daily limit can bind, so the inventory is not the whole state.
  [[nodiscard]] bool counts_days() const { return !daily_.empty(); }

  [[nodiscard]] std::vector<std::string> mode_names() const;
  [[nodiscard]] int initial_mode() const { return level_of(contract_.initial); }
  [[nodiscard]] double inventory_in(int mode) const { return mode % levels_ * contract_.step; }
  /// See InventoryLevels.
  [[nodiscard]] double inventory_after(int stage, int mode, int choice) const;

  /// Only trades that leave the contract feasible are offered, so no policy can get stuck.
  [[nodiscard]] std::vector<Action> actions(int stage, const InventoryTerms& terms) const;

 private:
  [[nodiscard]] int level_of(double volume) const;
  [[nodiscard]] int modes() const { return levels_ * totals_; }
  void read_days(const Setup& setup, const Value& setting);
  void check_days(const Setup& setup, const Value& setting) const;
  void find_viable() const;

  /// Calls visit(next mode), smaller trades first, while it returns true. They keep this stage's
  /// limits.
  template <typename Visit>
  void for_each_trade(int stage, int mode, const Visit& visit) const;

  const Contract& contract_;
  int stages_;
  int levels_;
  int totals_ = 1;          // That a day can have reached before a trade.
  std::vector<int> daily_;  // By stage: the limit, in steps. Empty if it never binds.
  std::vector<bool> ends_day_;
  // By stage, then mode after its trade: every later limit can be met. Most methods never ask.
  mutable std::vector<std::vector<bool>> viable_;
  mutable std::once_flag viable_found_;
};

}  // namespace pathwise
