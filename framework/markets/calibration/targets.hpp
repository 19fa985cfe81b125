// The observed covariances that calibration matches, weighted for least squares.
#pragma once

#include <span>
#include <vector>

#include "markets/calibration/exposures.hpp"

namespace pathwise {

/// The covariances between the contracts of two commodities, or of one. Each is weighted by its
/// number of dates, and all are scaled so that the squares of `observed` add up to about 1.
struct LeastSquaresTerms {
  std::vector<double> observed;
  Matrix pairs;  ///< As Exposures::of_pairs(), with a column for each of `observed`.
};

class CovarianceTargets {
 public:
  /// `factors` must include all that squares() will be given.
  CovarianceTargets(const Returns& returns, const Horizon& horizon,
                    std::span<const Factor> factors);

  [[nodiscard]] const Exposures& exposures() const { return exposures_; }

  /// The mean variance of a commodity's contracts.
  [[nodiscard]] double variance(int commodity) const;

  /// Each span has the factors of one commodity. A seasonal factor can be told from the others only
  /// month by month, so then each calendar month has its own covariances.
  [[nodiscard]] LeastSquaresTerms squares(std::span<const Factor> first,
                                          std::span<const Factor> second) const;

 private:
  const Returns& returns_;
  Exposures exposures_;
  std::vector<Covariance> by_month_;  // Empty unless a factor is seasonal.
};

}  // namespace pathwise
