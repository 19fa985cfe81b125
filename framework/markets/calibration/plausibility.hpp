// Checks for signs that a history is faulty, or too short for calibration.
#pragma once

#include <span>
#include <string>

#include "markets/calibration/returns.hpp"

namespace pathwise {

/// Counts price moves that are so large, in themselves or beside those of neighbouring contracts,
/// that they are probably typing errors or changes of unit.
class OutlierMoves {
 public:
  /// Says whether the contract's move is an outlier. The contract must have a price on both days.
  bool count_if_outlier(const History& history, const History::Day& from, const History::Day& to,
                        int contract);

  /// Warns of the outliers. Throws InputError, about `setting`, if they are too many beside the
  /// `kept` returns, since the price may then really move that much.
  [[nodiscard]] Remarks remarks(int kept, const Value& setting) const;

 private:
  int count_ = 0;
  Seconds first_date_ = 0;
  std::string first_;
};

/// Throws InputError if all contracts move by one factor, this large, from one date to the next.
void check_units(const History& history, const Value& setting, double least_factor = 1.8);

/// Throws InputError if today's curve comes from the history, and one of its prices is an outlier
/// against both of the two dates before.
void check_last_prices(const History& history, const Horizon& horizon, const Value& setting);

/// When the front contract expires (a roll), the curve's shape should shift by one place. Throws
/// InputError if it often does not, since the prices are then assigned to the wrong contracts.
void check_rolls(const History& history, const Value& setting);

/// Whether a contract often keeps its price while the front moves, which hides their correlation.
/// Both spans have a return per date, or NaN.
bool is_stale(std::span<const double> returns, std::span<const double> front);

/// Warns if the front contract is missing on most dates.
Remarks warning_on_front(const Returns& returns, int commodity, const History& history);

/// Whether the horizon reaches well beyond the commodity's last calibrated contract.
bool horizon_exceeds_history(const Horizon& horizon, const Returns& returns, int commodity);
Remarks warning_on_extrapolation(const Returns& returns, int commodity, const std::string& name,
                                 const Horizon& horizon);

/// Warns if the history is too short. `options` is the price model's table.
Remarks warning_on_window(int returns, double per_year, const Value& options);

}  // namespace pathwise
