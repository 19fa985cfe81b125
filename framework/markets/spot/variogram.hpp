// Calibrates factors to how far a spot price moves over each lag, from each hour of the day.
#pragma once

#include <span>
#include <vector>

#include "markets/spot/series.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

/// A mean over fewer moves than this is ignored.
inline constexpr int kFewestMoves = 10;

/// The lags, in steps, at which moves are measured. They are dense within a day.
std::vector<int> lags_of(const SpotSeries& series);

/// How much a lag counts in a least-squares fit. A history has few independent moves over long
/// ones.
double weight_of_lag(const PastSteps& steps, int lag);

/// The covariance of the moves of w X and v Y over `years`, per unit of the covariance of their
/// Brownian motions. Both factors are stationary. Each weight is given at the start and at the end.
double covariance_of_moves(double reversion, std::pair<double, double> weights,
                           double other_reversion, std::pair<double, double> other_weights,
                           double years);

/// The standard deviation of the moves is estimated from their mean absolute value. That is right
/// for normal moves. For others it keeps what trading on them earns, which their variance would
/// overstate.
class Variogram {
 public:
  /// `residuals` are the levels less their expected values, or NaN.
  Variogram(const SpotSeries& series, std::span<const double> residuals);

  [[nodiscard]] bool has_moves() const { return !cells_.empty(); }
  /// The standard deviation of the moves over the lag that is nearest to `years`.
  [[nodiscard]] double deviation_over(double years) const;

  /// Sets whatever `given` leaves out, by least squares, starting from `guess`. The factors are
  /// independent, and their jumps and seasons are ignored.
  [[nodiscard]] std::vector<Factor> fit(std::span<const Factor> given,
                                        std::span<const Factor> guess) const;

 private:
  struct Cell {
    int lag = 0;  // An index into `years_`.
    int from = 0;
    int to = 0;  // Like `from`, an hour of the day.
    double deviation = 0;
    double weight = 0;
  };

  [[nodiscard]] std::vector<double> misfits(std::span<const Factor> factors) const;

  int hours_;
  double slowest_;
  double fastest_;
  std::vector<double> years_;       // By lag.
  std::vector<double> deviations_;  // By lag, over all hours.
  std::vector<Cell> cells_;
};

}  // namespace pathwise
