// Signs that a history is faulty, or too short to fit.
#pragma once

#include <string>

#include "toolkit/markets/calibration/returns.hpp"

namespace pathwise {

/// Moves so large, in themselves or beside their neighbours', that they are more likely a slip of
/// the hand or a change of unit.
class Slips {
 public:
  /// Counts it, if the contract's move between the days is one. It has a price on both.
  bool is_one(const History& history, const History::Day& from, const History::Day& to,
              int contract);

  [[nodiscard]] Remarks remarks() const;

 private:
  int count_ = 0;
  Seconds first_date_ = 0;
  std::string first_;
};

/// At a roll the curve's shape moves one place forward. If it mostly stays where it was, the prices
/// are not of the contracts that they are taken for.
Remarks warning_on_rolls(const History& history);

/// If the front contract is mostly missing, or others often keep their price while it moves.
Remarks warnings_on_columns(const Returns& returns, int commodity, const History& history);

/// If the horizon reaches well beyond the commodity's last contract that is fitted.
Remarks warning_on_reach(const Returns& returns, int commodity, const std::string& name,
                         const Horizon& horizon);

/// `options` is the price model's table.
Remarks warning_on_window(int returns, double per_year, const Value& options);

}  // namespace pathwise
