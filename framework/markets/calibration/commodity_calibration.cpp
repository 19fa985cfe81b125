#include "markets/calibration/commodity_calibration.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "base/algebra/least_squares.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

/// The least-squares problem in the parameters that are left out. They are transformed so that any
/// point is valid: a correlation is sin(x), for example.
class CommodityObjective {
 public:
  CommodityObjective(const CovarianceTargets& targets, std::span<const Factor> given,
                     const Matrix& correlations)
      : targets_(targets),
        given_(given),
        given_correlations_(correlations),
        scale_(std::sqrt(targets.variance(given[0].commodity))) {}

  /// The starting point. Unknown mean reversions begin at `slowest`, a factor of four apart.
  [[nodiscard]] std::vector<double> start(double slowest) const {
    std::vector<double> point;
    for (const Factor& factor : given_) {
      if (is_left_out(factor.volatility)) {
        point.push_back(1 / std::sqrt(given_.size()));
      }
      if (is_left_out(factor.mean_reversion)) {
        point.push_back(std::asin(std::sqrt(slowest / kFastestCalibrated)));
        slowest = std::min(4 * slowest, (slowest + kFastestCalibrated) / 2);
      }
      point.resize(point.size() + (fits_months(factor) ? 12 : 0));
    }
    point.resize(point.size() + std::ranges::count_if(given_correlations_.all(), is_left_out) / 2);
    return point;
  }

  void move_to(std::span<const double> point) {
    factors.assign(given_.begin(), given_.end());
    correlations_ = given_correlations_;
    const double* next = point.data();
    for (Factor& factor : factors) {
      if (is_left_out(factor.volatility)) {
        factor.volatility = scale_ * std::abs(*next++);
      }
      if (is_left_out(factor.mean_reversion)) {
        factor.mean_reversion = kFastestCalibrated * std::pow(std::sin(*next++), 2);
      }
      if (fits_months(factor)) {
        std::ranges::generate(factor.by_month,
                              [&] { return std::exp(std::clamp(*next++, -9., 9.)); });
        scale_by(factor.by_month, std::sqrt(12 / dot(factor.by_month, factor.by_month)));
      }
    }
    for (int i = 0; i < correlations_.rows(); ++i) {
      for (int j = 0; j < i; ++j) {
        if (is_left_out(correlations_[i][j])) {
          correlations_[i][j] = correlations_[j][i] = std::sin(*next++);
        }
      }
    }
  }

  std::vector<double> residuals(std::span<const double> point, std::span<const double> origin) {
    move_to(point);
    const auto has_same_shape = [](const Factor& a, const Factor& b) {
      return a.mean_reversion == b.mean_reversion && a.by_month == b.by_month;
    };
    if (!std::ranges::equal(factors, cached_factors_, has_same_shape)) {
      cached_factors_ = factors;
      cached_terms_ = targets_.squares(factors, factors);
    }
    std::vector<double> residuals = cached_terms_.observed;
    std::vector<double> gross_variance(residuals.size());
    for (int pair = 0; pair < cached_terms_.pairs.rows(); ++pair) {
      const auto [k, l] = std::div(pair, count_of(factors));
      const double covariance = covariance_of(factors[k], factors[l], correlations_[k][l]);
      add_scaled(residuals, -covariance, cached_terms_.pairs[pair]);
      add_scaled(gross_variance, k == l ? covariance : 0, cached_terms_.pairs[pair]);
    }
    add_regularisation(point, origin, std::sqrt(dot(gross_variance, gross_variance)), residuals);
    return residuals;
  }

  std::vector<Factor> factors;

 private:
  // The first residual penalises correlations that are not positive semidefinite. The others are
  // weak, and only settle what the data leave open.
  void add_regularisation(std::span<const double> point, std::span<const double> origin,
                          double gross_variance, std::vector<double>& residuals) const {
    residuals.push_back(std::min(symmetric_eigensystem(correlations_).values.back(), 0.0));
    // Two huge factors that cancel can mimic a shape that the model lacks.
    residuals.push_back(0.01 * std::max(gross_variance - 3, 0.0));
    for (std::size_t k = 0; k < point.size(); ++k) {
      residuals.push_back(1e-5 * (point[k] - origin[k]));
    }
    for (std::size_t k = 0; k < factors.size(); ++k) {
      for (int month = 0; month < 12 && fits_months(given_[k]); ++month) {
        residuals.push_back(0.003 *
                            (factors[k].by_month[month] - factors[k].by_month[(month + 1) % 12]));
      }
    }
  }

  const CovarianceTargets& targets_;
  std::span<const Factor> given_;
  const Matrix& given_correlations_;
  double scale_;
  Matrix correlations_;
  std::vector<Factor>
      // The factors for which `cached_terms_` holds. Most trials change neither speeds nor seasons.
      cached_factors_;
  LeastSquaresTerms cached_terms_;
};

}  // namespace

void calibrate_commodity(const CovarianceTargets& targets, std::span<Factor> factors,
                         const Matrix& given, bool may_reorder) {
  CommodityObjective objective(targets, factors, given);
  std::vector<double> best;
  double least = std::numeric_limits<double>::infinity();
  std::vector<double> origin;
  for (const double slowest : {1.0, 0.25, 3.0}) {
    if (std::vector<double> start = objective.start(slowest);
        std::exchange(origin, start) != start) {
      const double squares = minimize_squares(
          [&](std::span<const double> point) { return objective.residuals(point, origin); }, start);
      if (squares < least || best.empty()) {
        least = squares;
        best = std::move(start);
      }
    }
  }
  objective.move_to(best);
  std::vector<Factor> calibrated = std::move(objective.factors);
  const auto is_interchangeable = [&](std::size_t k) {
    return may_reorder && is_left_out(factors[k].volatility) &&
           is_left_out(factors[k].mean_reversion) && !factors[k].is_seasonal();
  };
  for (std::size_t k = 0; k < calibrated.size(); ++k) {
    for (std::size_t later = k + 1; later < calibrated.size(); ++later) {
      if (is_interchangeable(k) && is_interchangeable(later) &&
          calibrated[later].mean_reversion < calibrated[k].mean_reversion) {
        std::swap(calibrated[k].volatility, calibrated[later].volatility);
        std::swap(calibrated[k].mean_reversion, calibrated[later].mean_reversion);
      }
    }
  }
  std::ranges::move(calibrated, factors.begin());
}

}  // namespace pathwise
