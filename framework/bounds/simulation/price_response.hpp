// The sensitivity of prices to each shock around the median path, whose shocks are all zero. It
// works for any price model.
#pragma once

#include <span>
#include <vector>

#include "pathwise/dynamics.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// A move is either a change in the log price, or in the price itself. Unless the model says which,
/// it is in logs if the median price is positive and below the mean.
class PriceResponse {
 public:
  /// The most probed sensitivities that it stores.
  static constexpr double kMaxProbed = 4e6;

  explicit PriceResponse(const Problem& problem);

  /// Whether the model gives no loadings, so that they must be found by finite differences.
  static bool is_probed(const PriceModel& prices);
  /// The shocks of a step that may cause jumps, in order. A small change in one may move no price.
  static std::vector<int> jump_shocks(const PriceModel& prices);

  /// The standard deviation of a spot price's log, if it were lognormal. Zero if it does not move
  /// in logs.
  [[nodiscard]] double log_deviation(int commodity, int stage) const;

  /// The spot price after a move from the median.
  [[nodiscard]] double price_after_move(int commodity, int stage, double move) const;

  /// Writes the move of the price for `delivery` per unit of each shock of the step from `from`.
  void loadings(int from, int commodity, int delivery, std::span<double> out) const;

 private:
  void probe();
  [[nodiscard]] double move_to(int commodity, int stage, double price) const;

  const Problem& problem_;
  const GaussianLogPrices* gaussian_;
  const FactorDynamics* factors_;
  Matrix medians_;  // By stage, then commodity.
  // When probing, each shock is bumped over a block of this many steps at once.
  int block_ = 1;
  Matrix probed_;  // By stage and commodity, then by block and shock.
};

}  // namespace pathwise
