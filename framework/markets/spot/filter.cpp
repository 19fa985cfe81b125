#include "markets/spot/filter.hpp"

#include <algorithm>
#include <utility>

#include "markets/spot/speeds.hpp"

namespace pathwise {

FactorFilter::FactorFilter(std::span<const Factor> factors)
    : factors_(factors.begin(), factors.end()),
      means_(factors.size()),
      covariance_(count_of(factors), count_of(factors)),
      decays_(factors.size(), 1),
      added_(factors.size()),
      gains_(factors.size()) {
  advance(1 / kSlowestStationary);
}

double FactorFilter::observe_all(const SpotSeries& series, std::span<const double> residuals,
                                 int count) {
  std::vector<std::vector<double>> by_factor(factors_.size());
  std::ranges::transform(factors_, by_factor.begin(),
                         [&](const Factor& factor) { return series.weights_of(factor); });
  std::vector<double> weights(factors_.size());
  double total = 0;
  double errors = 0;
  double log_deviations = 0;
  for (int step = 0; step < count; ++step) {
    advance(series.steps.years_per_step());
    if (!series.has_price(step)) {
      continue;
    }
    std::ranges::transform(by_factor, weights.begin(), [&](const auto& own) { return own[step]; });
    const auto [mean, deviation] = predict(weights);
    total += series.weights[step];
    errors += series.weights[step] * std::abs(residuals[step] - mean) / deviation;
    log_deviations += series.weights[step] * std::log(deviation);
    observe(weights, residuals[step]);
  }
  return -total * std::log(errors / total) - log_deviations;
}

void FactorFilter::advance(double years) {
  for (int k = 0; k < count_of(factors_) && years != years_; ++k) {
    const Factor& factor = factors_[k];
    decays_[k] = std::exp(-factor.mean_reversion * years);
    added_[k] = factor.volatility * factor.volatility * years *
                mean_decay(2 * factor.mean_reversion * years);
  }
  years_ = years;
  for (int k = 0; k < count_of(factors_); ++k) {
    means_[k] *= decays_[k];
    const std::span<double> row = covariance_[k];
    for (int l = 0; l < count_of(row); ++l) {
      row[l] *= decays_[k] * decays_[l];
    }
    row[k] += added_[k];
  }
}

FactorFilter::Prediction FactorFilter::predict(std::span<const double> weights) const {
  double variance = 0;
  for (int k = 0; k < count_of(factors_); ++k) {
    variance += weights[k] * dot(covariance_[k], weights);
  }
  return {dot(weights, means_), std::sqrt(std::max(variance, 0.0))};
}

void FactorFilter::observe(std::span<const double> weights, double sum) {
  for (int k = 0; k < count_of(factors_); ++k) {
    gains_[k] = dot(covariance_[k], weights);
  }
  if (const double variance = dot(gains_, weights); variance > 0) {
    add_scaled(means_, (sum - dot(weights, means_)) / variance, gains_);
    for (int k = 0; k < count_of(factors_); ++k) {
      add_scaled(covariance_[k], -gains_[k] / variance, gains_);
    }
  }
}

void FactorFilter::remove(int factor) {
  factors_[factor].volatility = means_[factor] = added_[factor] = 0;
  for (int other = 0; other < count_of(factors_); ++other) {
    covariance_[factor][other] = covariance_[other][factor] = 0;
  }
}

}  // namespace pathwise
