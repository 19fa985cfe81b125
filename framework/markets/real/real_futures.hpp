// One commodity's futures prices during a horizon, as they were known day by day.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "data/history/history.hpp"
#include "pathwise/plugin.hpp"

namespace pathwise {

/// A backtest is meant to meet crises, and users stress it with shocks of their own. So after the
/// start, only a step by this factor is taken for a change of unit.
inline constexpr double kLeastChangeOfUnit = 6;

/// A contract for whole months.
struct Futures {
  int first_month = 0;  ///< Numbered as by month_of().
  int months = 1;
  double price = 0;
};

/// The contracts that were quoted on one trade date, nearest first.
struct Settlements {
  Seconds date = 0;
  std::vector<Futures> contracts;
  int expired_before = 0;  ///< The month after the last one whose contract has expired, or 0.
};

/// Every answer comes from a history that was cut off at the stage, and cleaned without later
/// prices.
class RealFutures {
 public:
  /// `source` is an entry of `history`. Throws InputError unless it lasts through the horizon.
  RealFutures(const Setup& setup, const Value& source, bool is_normal);

  /// The length of each contract's delivery.
  [[nodiscard]] int months() const { return months_; }

  [[nodiscard]] Settlements latest(int stage) const;
  /// For a stage of whole months: the mean of the last prices of its months' contracts.
  [[nodiscard]] double price_of_stage(int stage) const;

 private:
  /// Its window takes in `stages_back` earlier stages, and some months before them.
  [[nodiscard]] History known_at(int stage, int stages_back) const;

  Horizon horizon_;
  bool is_normal_;
  std::shared_ptr<const LoadedHistory> loaded_;
  int months_ = 1;
};

/// The last day whose settlements are known at a stage. For stages shorter than a day that is the
/// day before, since a settlement comes at its day's end. Those of the start's own day are always
/// known.
Seconds last_trade_date(const Horizon& horizon, int stage);

}  // namespace pathwise
