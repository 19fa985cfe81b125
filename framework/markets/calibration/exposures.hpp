// How factors show in the covariance of the contracts that were observed.
#pragma once

#include <span>
#include <vector>

#include "markets/calibration/returns.hpp"
#include "markets/model/factor.hpp"

namespace pathwise {

/// The contracts move as the model's stages that deliver in their months do, on average. So the
/// model gives them the observed variance on steps of any length.
class Exposures {
 public:
  Exposures(const Returns& returns, const Horizon& horizon);

  /// A row for each pair of a factor of one commodity and a factor of another, or the same: what a
  /// unit of their covariance adds to that of each pair of contracts. The second index is fastest.
  /// It is for the dates of a calendar month from 0, or for all if that is -1.
  [[nodiscard]] Matrix of_pairs(std::span<const Factor> first, std::span<const Factor> second,
                                int month) const;

 private:
  /// A row per factor, and a column per contract of their commodity.
  [[nodiscard]] Matrix effects(std::span<const Factor> factors, const Returns::Season& season,
                               int month) const;

  const Returns& returns_;
  double stage_;   // Its length, in years.
  double lead_;    // From a stage's decision to the middle of its delivery.
  Matrix counts_;  // Of each column's returns: in all, and then by calendar month.
};

}  // namespace pathwise
