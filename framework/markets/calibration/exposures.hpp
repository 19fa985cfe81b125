// Maps the covariance of the factors to that of the contracts in the history.
#pragma once

#include <span>
#include <vector>

#include "markets/calibration/returns.hpp"
#include "markets/model/factor.hpp"

namespace pathwise {

/// A contract is taken to move as the mean of the model's stages that deliver in its months. So the
/// model reproduces the observed variance with steps of any length.
class Exposures {
 public:
  Exposures(const Returns& returns, const Horizon& horizon);

  /// Gives a row for each pair of a factor in `first` and one in `second`: what a unit of their
  /// covariance adds to the covariance of each pair of contracts. In both pairs the second index is
  /// fastest. `month` selects the dates of one calendar month (0 to 11), or all dates (-1).
  [[nodiscard]] Matrix of_pairs(std::span<const Factor> first, std::span<const Factor> second,
                                int month) const;

 private:
  /// How each factor (a row) moves each contract of its commodity (a column).
  [[nodiscard]] Matrix effects(std::span<const Factor> factors, const Returns::Season& season,
                               int month) const;

  const Returns& returns_;
  double stage_years_;
  double lead_years_;  // From a stage's decision to the middle of its delivery.
  Matrix counts_;      // The returns in each column: row 0 in all, and then by calendar month.
};

}  // namespace pathwise
