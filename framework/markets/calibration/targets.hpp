// The covariances that factors are fitted to, as weighted least squares.
#pragma once

#include <span>
#include <vector>

#include "markets/calibration/exposures.hpp"

namespace pathwise {

/// The covariances between the contracts of two commodities, or of one. Each counts in proportion
/// to its dates, and the squares of the observed ones add up to about 1.
struct Squares {
  std::vector<double> observed;
  Matrix pairs;  ///< As Exposures::of_pairs(), with a column for each of `observed`.
};

class Targets {
 public:
  /// `factors` are all that squares() will be asked about.
  Targets(const Returns& returns, const Horizon& horizon, std::span<const Factor> factors);

  [[nodiscard]] const Exposures& exposures() const { return exposures_; }

  /// The mean over a commodity's contracts.
  [[nodiscard]] double variance(int commodity) const;

  /// Each span has the factors of one commodity. A seasonal factor can be told from the others only
  /// month by month, so then each calendar month has its own covariances.
  [[nodiscard]] Squares squares(std::span<const Factor> first,
                                std::span<const Factor> second) const;

 private:
  const Returns& returns_;
  Exposures exposures_;
  std::vector<Covariance> by_month_;  // Empty unless a factor is seasonal.
};

}  // namespace pathwise
