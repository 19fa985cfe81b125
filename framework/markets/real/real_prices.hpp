// The prices that a market's histories hold after the start. The host reads them for a backtest,
// and no plugin is ever given this object.
#pragma once

#include <optional>
#include <vector>

#include "markets/real/real_futures.hpp"
#include "markets/real/real_spots.hpp"

namespace pathwise {

class RealPrices {
 public:
  /// `setup` has the settings of the price model `model`. `is_normal` and `is_fixed` say of each
  /// commodity whether its price may be negative, and whether it never moves. Throws InputError.
  RealPrices(const Setup& setup, const PriceModel& model, const std::vector<bool>& is_normal,
             const std::vector<bool>& is_fixed);

  // What is known when a stage's decision is taken.

  /// The stage's price. If the stage is longer than a day, this is its contracts' last price, or
  /// else the spot price of its first day.
  [[nodiscard]] double known_spot(int commodity, int stage) const {
    return commodities_[commodity].known[stage];
  }
  /// Whether a stage is paid its contracts' last settlements, and so is fixed once they have
  /// expired.
  [[nodiscard]] bool is_paid_settlements(int commodity) const {
    return commodities_[commodity].is_paid_settlements;
  }
  /// It has no contracts if the commodity has no futures.
  [[nodiscard]] Settlements settlements(int commodity, int stage) const;

  // What is paid afterwards.

  /// The mean spot price from the stage's decision to the end of its delivery.
  [[nodiscard]] double paid_spot(int commodity, int stage) const;
  [[nodiscard]] double mean_spot(int commodity, const TimeSpan& span) const {
    return commodities_[commodity].spots->mean(span);
  }

 private:
  struct Commodity {
    std::optional<RealFutures> futures;
    std::optional<RealSpots> spots;
    std::vector<double> known;  // By stage.
    bool is_paid_settlements = false;
  };

  Horizon horizon_;
  std::vector<Commodity> commodities_;
};

}  // namespace pathwise
