#include "markets/spot/seasons.hpp"

#include <algorithm>
#include <numbers>

namespace pathwise {

bool covers_the_year(const SpotSeries& series) {
  std::array<bool, 12> is_seen{};
  for (int step = 0; step < series.size(); ++step) {
    is_seen[series.month(step)] |= series.has_price(step);
  }
  return std::ranges::count(is_seen, false) == 0;
}

std::vector<double> season_terms(int month, int harmonics) {
  std::vector<double> terms{1};
  for (int multiple = 1; multiple <= harmonics; ++multiple) {
    const double angle = 2 * std::numbers::pi * multiple * month / 12;
    terms.insert(terms.end(), {std::cos(angle), std::sin(angle)});
  }
  return terms;
}

void LinearFit::add(std::span<const double> terms, double target, double weight) {
  for (int row = 0; row < gram_.rows(); ++row) {
    add_scaled(gram_[row], weight * terms[row], terms);
  }
  add_scaled(moments_[0], weight * target, terms);
}

std::vector<double> LinearFit::coefficients() const {
  const Matrix solution = solve_ridge(gram_, 1e-10 * (gram_[0][0] + 1), moments_);
  return {solution.all().begin(), solution.all().end()};
}

ByMonth seasonal_means(const SpotSeries& series, std::span<const double> values) {
  const int harmonics = covers_the_year(series) ? 2 : 0;
  ByMonth sums{};
  ByMonth weights{};
  for (int step = 0; step < series.size(); ++step) {
    if (!std::isnan(values[step])) {
      sums[series.month(step)] += series.weights[step] * values[step];
      weights[series.month(step)] += series.weights[step];
    }
  }
  LinearFit fit(1 + 2 * harmonics);
  for (int month = 0; month < 12; ++month) {
    if (weights[month] > 0) {
      fit.add(season_terms(month, harmonics), sums[month] / weights[month], weights[month]);
    }
  }
  const std::vector<double> coefficients = fit.coefficients();
  ByMonth means{};
  for (int month = 0; month < 12; ++month) {
    means[month] = dot(coefficients, season_terms(month, harmonics));
  }
  return means;
}

}  // namespace pathwise
