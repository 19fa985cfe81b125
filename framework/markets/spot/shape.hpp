// The mean spot price by time of day, kind of day and calendar month.
#pragma once

#include <span>
#include <vector>

#include "markets/spot/seasons.hpp"

namespace pathwise {

class SpotShape {
 public:
  /// Regresses `prices`, which stand in for the series' own.
  SpotShape(const SpotSeries& series, std::span<const double> prices);

  /// The mean price of the step that holds a civil time.
  [[nodiscard]] double price_at(Seconds civil) const;

  /// The level of price_at() less that of the month's mean price.
  [[nodiscard]] double within_month(Seconds civil) const;

  /// The mean of the spot price's level less the front contract's, apart from within_month(). That
  /// is the season's carry, and no risk. It is 0 without futures.
  [[nodiscard]] double carry(Seconds civil) const { return carry_[month_of(civil) % 12]; }

  /// The price that each step was expected to have: price_at(), or with futures the front
  /// contract's price with the carry and the shape within the month.
  [[nodiscard]] std::vector<double> expected(const SpotSeries& series) const;

  /// Adds what spikes add to the mean price, in proportion to their factor's weights. `calm` are
  /// the prices without them.
  void add_spikes(const SpotSeries& series, std::span<const double> calm, const Factor& spikes);

 private:
  void regress(const SpotSeries& series, std::span<const double> prices);
  void fit_carry(const SpotSeries& series, std::span<const double> prices);

  Seconds step_;
  Dynamics dynamics_;
  Matrix means_;  // By month and kind of day, and then by step of the day.
  ByMonth month_means_{};
  ByMonth carry_{};
  Factor spikes_;
  double uplift_ = 0;  // Per unit of the spikes' weight: in money, or as a share of the price.
};

}  // namespace pathwise
