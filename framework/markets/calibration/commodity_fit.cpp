#include "markets/calibration/commodity_fit.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>
#include <vector>

#include "base/algebra/least_squares.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

bool fits_months(const Factor& factor) {
  return !factor.by_month.empty() && is_left_out(factor.by_month[0]);
}

/// Any numbers of the solver stand for valid parameters.
class Search {
 public:
  Search(const Targets& targets, std::span<const Factor> given, const Matrix& correlations)
      : targets_(targets),
        given_(given),
        given_correlations_(correlations),
        scale_(std::sqrt(targets.variance(given[0].commodity))) {}

  /// The factors whose mean reversion is left out begin a factor of four apart, from `slowest`.
  [[nodiscard]] std::vector<double> start(double slowest) const {
    std::vector<double> point;
    for (const Factor& factor : given_) {
      if (is_left_out(factor.volatility)) {
        point.push_back(1 / std::sqrt(given_.size()));
      }
      if (is_left_out(factor.mean_reversion)) {
        point.push_back(std::asin(std::sqrt(slowest / kFastestFitted)));
        slowest = std::min(4 * slowest, (slowest + kFastestFitted) / 2);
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
        factor.mean_reversion = kFastestFitted * std::pow(std::sin(*next++), 2);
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
    if (!std::ranges::equal(factors, shaped_, has_same_shape)) {
      shaped_ = factors;
      squares_ = targets_.squares(factors, factors);
    }
    std::vector<double> residuals = squares_.observed;
    std::vector<double> gross(residuals.size());
    for (int pair = 0; pair < squares_.pairs.rows(); ++pair) {
      const auto [k, l] = std::div(pair, count_of(factors));
      const double covariance = covariance_of(factors[k], factors[l], correlations_[k][l]);
      add_scaled(residuals, -covariance, squares_.pairs[pair]);
      add_scaled(gross, k == l ? covariance : 0, squares_.pairs[pair]);
    }
    add_restraints(point, origin, std::sqrt(dot(gross, gross)), residuals);
    return residuals;
  }

  std::vector<Factor> factors;

 private:
  // Only the first is strong. The others decide what the data leave open.
  void add_restraints(std::span<const double> point, std::span<const double> origin, double gross,
                      std::vector<double>& residuals) const {
    residuals.push_back(std::min(symmetric_eigensystem(correlations_).values.back(), 0.0));
    // Two huge factors that cancel can mimic a shape that the model lacks.
    residuals.push_back(0.01 * std::max(gross - 3, 0.0));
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

  const Targets& targets_;
  std::span<const Factor> given_;
  const Matrix& given_correlations_;
  double scale_;
  Matrix correlations_;
  std::vector<Factor>
      shaped_;  // Those of `squares_`, which most of the solver's trials leave alone.
  Squares squares_;
};

}  // namespace

void fit_commodity(const Targets& targets, std::span<Factor> factors, const Matrix& given,
                   bool may_reorder) {
  Search search(targets, factors, given);
  std::vector<double> best;
  double least = std::numeric_limits<double>::infinity();
  std::vector<double> origin;
  for (const double slowest : {1.0, 0.25, 3.0}) {
    if (std::vector<double> start = search.start(slowest); std::exchange(origin, start) != start) {
      const double squares = minimize_squares(
          [&](std::span<const double> point) { return search.residuals(point, origin); }, start);
      if (squares < least || best.empty()) {
        least = squares;
        best = std::move(start);
      }
    }
  }
  search.move_to(best);
  std::vector<Factor> fitted = std::move(search.factors);
  const auto is_open = [&](std::size_t k) {
    return may_reorder && is_left_out(factors[k].volatility) &&
           is_left_out(factors[k].mean_reversion) && !factors[k].is_seasonal();
  };
  for (std::size_t k = 0; k < fitted.size(); ++k) {
    for (std::size_t later = k + 1; later < fitted.size(); ++later) {
      if (is_open(k) && is_open(later) && fitted[later].mean_reversion < fitted[k].mean_reversion) {
        std::swap(fitted[k].volatility, fitted[later].volatility);
        std::swap(fitted[k].mean_reversion, fitted[later].mean_reversion);
      }
    }
  }
  std::ranges::move(fitted, factors.begin());
}

}  // namespace pathwise
