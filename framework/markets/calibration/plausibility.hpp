// Signs that a history is faulty, or too short to fit.
#pragma once

#include <string>

#include "markets/calibration/returns.hpp"

namespace pathwise {

/// Moves so large that they are more likely a slip of the decimal point, or a change of unit.
class Jumps {
 public:
  /// Counts it, if the contract's move from `before` is one.
  bool is_one(const History& history, const History::Day& day, int contract, double before);

  [[nodiscard]] Remarks remarks() const;

 private:
  int count_ = 0;
  Seconds first_date_ = 0;
  std::string first_;
};

/// At a roll the curve's shape moves one place forward. If it mostly stays where it was, the prices
/// are not of the contracts that they are taken for.
Remarks warning_on_rolls(const History& history);

/// If the horizon reaches well beyond the commodity's last contract that is fitted.
Remarks warning_on_reach(const Returns& returns, int commodity, const std::string& name,
                         const Horizon& horizon);

/// `options` is the price model's table.
Remarks warning_on_window(int returns, double per_year, const Value& options);

}  // namespace pathwise
