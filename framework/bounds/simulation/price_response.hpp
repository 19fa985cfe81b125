// How the prices of the median path answer to each shock, for any price model.
#pragma once

#include <span>
#include <vector>

#include "pathwise/dynamics.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// Unless the model says which, a price whose median is positive and below its mean moves in logs,
/// and any other in money.
class PriceResponse {
 public:
  /// The most numbers that it holds beside the medians.
  static constexpr double kMostProbed = 4e6;

  explicit PriceResponse(const Problem& problem);

  /// If the model gives no loadings, they are found by nudging its shocks.
  static bool is_probed(const PriceModel& prices);
  /// The shocks of a step that may do nothing when nudged, and yet set off a jump. In order.
  static std::vector<int> triggers(const PriceModel& prices);

  /// The deviation of a spot price's log, if it were lognormal. Zero if it moves in money.
  [[nodiscard]] double log_deviation(int commodity, int stage) const;

  /// The spot price after a move from the median.
  [[nodiscard]] double moved(int commodity, int stage, double move) const;

  /// Writes the move of the price for `delivery` per unit of each shock of the step from `from`.
  void loadings(int from, int commodity, int delivery, std::span<double> out) const;

 private:
  void probe();
  [[nodiscard]] double move_to(int commodity, int stage, double price) const;

  const Problem& problem_;
  const GaussianLogPrices* exact_;
  const FactorDynamics* factors_;
  Matrix medians_;  // By stage, then commodity.
  // Without either, a shock is probed for a block of steps at a time.
  int block_ = 1;
  Matrix probed_;  // By stage and commodity, then by block and shock.
};

}  // namespace pathwise
