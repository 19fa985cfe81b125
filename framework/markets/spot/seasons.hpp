// Regression on the calendar month, through a few sines and cosines of the year.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "markets/spot/series.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

using ByMonth = std::array<double, 12>;

/// Whether every calendar month has a price. Otherwise no seasons are fitted.
bool covers_the_year(const SpotSeries& series);

/// The constant 1, and the cosine and sine of the first `harmonics` multiples of the month's angle.
std::vector<double> season_terms(int month, int harmonics);

/// Weighted least squares. A term that is always zero gets the coefficient zero.
class LinearFit {
 public:
  explicit LinearFit(int terms) : gram_(terms, terms), moments_(1, terms) {}

  void add(std::span<const double> terms, double target, double weight);
  [[nodiscard]] std::vector<double> coefficients() const;

 private:
  Matrix gram_;
  Matrix moments_;
};

/// The mean of `values` in each month, smoothed to two harmonics. There is a value per step, or
/// NaN.
ByMonth seasonal_means(const SpotSeries& series, std::span<const double> values);

}  // namespace pathwise
