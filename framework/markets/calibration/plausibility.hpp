// Signs that a history is faulty, or too short to fit.
#pragma once

#include <span>
#include <string>

#include "markets/calibration/returns.hpp"

namespace pathwise {

/// Moves so large, in themselves or beside their neighbours', that they are more likely a slip of
/// the hand or a change of unit.
class Slips {
 public:
  /// Counts it, if the contract's move between the days is one. It has a price on both.
  bool is_one(const History& history, const History::Day& from, const History::Day& to,
              int contract);

  /// Throws InputError, about the history's setting, if they are too many beside the returns that
  /// were kept: the price then really moves that much.
  [[nodiscard]] Remarks remarks(int kept, const Value& setting) const;

 private:
  int count_ = 0;
  Seconds first_date_ = 0;
  std::string first_;
};

/// Throws InputError if all contracts move by one large factor from one date to the next.
void check_units(const History& history, const Value& setting);

/// Throws InputError if today's curve comes from the history, and one of its prices is such a move
/// away from those of both dates before.
void check_last_prices(const History& history, const Horizon& horizon, const Value& setting);

/// At a roll the curve's shape moves one place forward. If it mostly stays where it was, the prices
/// are not of the contracts that they are taken for, and this throws InputError.
void check_rolls(const History& history, const Value& setting);

/// Whether a contract often keeps its price while the front moves, which hides their correlation.
/// Both have a return per date, or NaN.
bool is_stale(std::span<const double> returns, std::span<const double> front);

/// If the front contract is mostly missing.
Remarks warning_on_front(const Returns& returns, int commodity, const History& history);

/// Whether the horizon reaches well beyond the commodity's last contract that is fitted.
bool reaches_beyond(const Horizon& horizon, const Returns& returns, int commodity);
Remarks warning_on_reach(const Returns& returns, int commodity, const std::string& name,
                         const Horizon& horizon);

/// `options` is the price model's table.
Remarks warning_on_window(int returns, double per_year, const Value& options);

}  // namespace pathwise
