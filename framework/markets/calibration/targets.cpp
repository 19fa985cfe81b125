#include "markets/calibration/targets.hpp"

#include <algorithm>
#include <cmath>

namespace pathwise {

CovarianceTargets::CovarianceTargets(const Returns& returns, const Horizon& horizon,
                                     std::span<const Factor> factors)
    : returns_(returns), exposures_(returns, horizon) {
  if (std::ranges::none_of(factors, &Factor::is_seasonal)) {
    return;
  }
  for (int month = 0; month < 12; ++month) {
    by_month_.push_back(covariance_of(returns.values, returns.rows_of(month), returns.per_year));
  }
}

double CovarianceTargets::variance(int commodity) const {
  const auto [first, count] = returns_.columns_of(commodity);
  double sum = 0;
  for (int column = first; column < first + count; ++column) {
    sum += returns_.covariance.values[column][column];
  }
  return sum / count;
}

LeastSquaresTerms CovarianceTargets::squares(std::span<const Factor> first,
                                             std::span<const Factor> second) const {
  const auto [top, rows] = returns_.columns_of(first[0].commodity);
  const auto [left, columns] = returns_.columns_of(second[0].commodity);
  const bool is_seasonal = std::ranges::any_of(first, &Factor::is_seasonal) ||
                           std::ranges::any_of(second, &Factor::is_seasonal);
  const bool is_symmetric = top == left;
  const int each = is_symmetric ? rows * (rows + 1) / 2 : rows * columns;
  const double unit = std::max(variance(first[0].commodity), 1e-12) *
                      std::max(variance(second[0].commodity), 1e-12) * rows * columns *
                      returns_.values.rows();
  LeastSquaresTerms squares{
      .pairs = Matrix(count_of(first) * count_of(second), is_seasonal ? 12 * each : each)};
  squares.observed.reserve(squares.pairs.columns());
  for (int month = is_seasonal ? 0 : -1; month < (is_seasonal ? 12 : 0); ++month) {
    const Covariance& covariance = is_seasonal ? by_month_[month] : returns_.covariance;
    const Matrix pairs = exposures_.of_pairs(first, second, month);
    for (int a = 0; a < rows; ++a) {
      for (int b = 0; b < (is_symmetric ? a + 1 : columns); ++b) {
        const double weight = std::sqrt((is_symmetric && a != b ? 2 : 1) *
                                        covariance.counts[top + a][left + b] / unit);
        for (int pair = 0; pair < pairs.rows(); ++pair) {
          squares.pairs[pair][squares.observed.size()] = weight * pairs[pair][a * columns + b];
        }
        squares.observed.push_back(weight * covariance.values[top + a][left + b]);
      }
    }
  }
  return squares;
}

}  // namespace pathwise
