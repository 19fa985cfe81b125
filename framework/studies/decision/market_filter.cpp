#include "studies/decision/market_filter.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathwise {
namespace {

/// matrix += times * vector * vector'
void add_outer_product(Matrix& matrix, double times, std::span<const double> vector) {
  for (int row = 0; row < matrix.rows(); ++row) {
    add_scaled(matrix[row], times * vector[row], vector);
  }
}

// Finds the variance of the quotes' own noise, which is what the model's factors cannot explain, by
// maximum likelihood. In the direction k the model predicts `variances[k]`, and `errors[k]` was
// seen. The unit is a quote's variance over one step.
double likeliest_noise(std::span<const double> variances, std::span<const double> errors) {
  constexpr double kLeast = 1e-4;
  constexpr int kDoublings = 30;
  // Real prices have heavy tails. A move of five deviations that the factors explain is no noise.
  constexpr double kTails = 25;
  std::pair best(HUGE_VAL, kLeast);
  for (int doubling = 0; doubling < kDoublings; ++doubling) {
    const double noise = std::ldexp(kLeast, doubling);
    double deviance = 0;
    for (int k = 0; k < count_of(errors); ++k) {
      const double variance = kTails * std::max(variances[k], 0.0) + noise;
      deviance += std::log(variance) + errors[k] * errors[k] / variance;
    }
    best = std::min(best, {deviance, noise});
  }
  return best.second;
}

}  // namespace

MarketFilter::MarketFilter(const Problem& problem)
    : problem_(problem),
      levels_(LinearLevels::of(problem)),
      step_(problem.simulation.stages > 1 ? levels_->step(0) : LinearLevels::Step()),
      mean_(levels_->size()),
      covariance_(levels_->size(), levels_->size()) {}

double MarketFilter::price(int commodity, int delivery) const {
  if (stage_ == 0 && delivery < problem_.simulation.stages) {
    return problem_.prices->initial_forward(commodity, delivery);
  }
  const double level = levels_->base(stage_, commodity, delivery) +
                       dot(levels_->exposure(stage_, commodity, delivery), mean_);
  return is_normal(commodity) ? level : std::exp(level);
}

double MarketFilter::mean_price(const PeriodPrice& period) const {
  double sum = 0;
  double total = 0;
  for (const auto& [delivery, share] : period.stages) {
    sum += share * price(period.commodity, delivery);
    total += share;
  }
  return sum / total;
}

double MarketFilter::slope(int commodity, int delivery, int other) const {
  const std::vector<double> own = levels_->exposure(stage_ + 1, commodity, delivery);
  const std::vector<double> others = levels_->exposure(stage_ + 1, commodity, other);
  const double variance = step_.covariance(others, others);
  return variance > 0 ? step_.covariance(own, others) / variance : 0;
}

// The spot price of a week or less has fast factors of its own, and is matched exactly. That of a
// month is one more quote.
void MarketFilter::advance(std::span<const std::optional<double>> spots,
                           std::vector<PeriodPrice> quotes) {
  constexpr double kWeeksPerYear = 52;
  diffuse();
  std::vector<bool> are_jumps_added(mean_.size());
  for (int commodity = 0; commodity < count_of(spots); ++commodity) {
    if (!spots[commodity]) {
      continue;
    }
    PeriodPrice spot{commodity, {{stage_, 1}}, *spots[commodity]};
    if (problem_.simulation.stages_per_year >= kWeeksPerYear) {
      const Surprise surprise = surprise_of(spot);
      observe_exactly(surprise, add_jumps(surprise.weights, are_jumps_added));
    } else {
      quotes.push_back(std::move(spot));
    }
  }
  add_jumps(std::vector<double>(mean_.size()), are_jumps_added);
  observe_with_noise(quotes);
  if (stage_ + 1 < problem_.simulation.stages) {
    step_ = levels_->step(stage_);
  }
}

void MarketFilter::diffuse() {
  ++stage_;
  for (int i = 0; i < count_of(mean_); ++i) {
    mean_[i] = step_.decays[i] * mean_[i] + step_.drift[i];
    const std::span<double> row = covariance_[i];
    for (int j = 0; j < count_of(mean_); ++j) {
      row[j] = step_.decays[i] * step_.decays[j] * row[j] + dot(step_.mixing[i], step_.mixing[j]);
    }
  }
}

// It adds the variance of the other jumps that have a weight, or of all if there are no weights.
int MarketFilter::add_jumps(std::span<const double> weights, std::vector<bool>& is_added) {
  const bool adds_all = dot(weights, weights) == 0;
  int left_out = -1;
  for (int entry = 0; entry < count_of(mean_); ++entry) {
    if (step_.jumps[entry].empty() || is_added[entry] || (!adds_all && weights[entry] == 0)) {
      continue;
    }
    is_added[entry] = true;
    if (left_out < 0 && !adds_all) {
      left_out = entry;
    } else {
      covariance_[entry][entry] += merged(step_.jumps[entry]).variance;
    }
  }
  return left_out;
}

// A lognormal price that is not positive is taken to be a small share of what was expected.
MarketFilter::Surprise MarketFilter::surprise_of(const PeriodPrice& period) const {
  constexpr double kLeastShare = 0.01;
  const bool in_logs = !is_normal(period.commodity);
  Surprise surprise{std::vector<double>(mean_.size())};
  double total = 0;
  for (const auto& [delivery, share] : period.stages) {
    const double weight = share * (in_logs ? price(period.commodity, delivery) : 1);
    add_scaled(surprise.weights, weight, levels_->exposure(stage_, period.commodity, delivery));
    total += weight;
  }
  scale_by(surprise.weights, 1 / total);
  const double expected = mean_price(period);
  surprise.size =
      in_logs ? std::log(std::max(period.price / expected, kLeastShare)) : period.price - expected;
  return surprise;
}

std::vector<double> MarketFilter::covariance_with(std::span<const double> weights) const {
  std::vector<double> covariances(mean_.size());
  for (int entry = 0; entry < count_of(mean_); ++entry) {
    if (weights[entry] != 0) {
      add_scaled(covariances, weights[entry], covariance_[entry]);
    }
  }
  return covariances;
}

// Each part of the jumps' law gives a Kalman update. They are weighed by their likelihoods, and
// merged into one normal distribution. So a spike goes to the factor that jumps, and a small move
// does not.
void MarketFilter::observe_exactly(const Surprise& surprise, int jumping) {
  struct Update {
    NormalPart jump;
    std::vector<double> gains;
    double variance = 0;
    std::vector<double> move;
    double weight = 0;
  };
  const std::vector<double>& weights = surprise.weights;
  const double least = 1e-9 * step_.covariance(weights, weights);
  const std::vector<double> gains = covariance_with(weights);
  if (least == 0 || (jumping < 0 && dot(gains, weights) < least)) {
    return;
  }
  const int entry = std::max(jumping, 0);
  std::vector<Update> updates;
  for (const NormalPart& jump : jumping >= 0 ? step_.jumps[entry] : Mixture{{1}}) {
    Update& update = updates.emplace_back(jump, gains, 0, std::vector<double>(mean_.size()));
    update.gains[entry] += jump.variance * weights[entry];
    update.variance = std::max(dot(update.gains, weights), least);
    const double error = surprise.size - jump.mean * weights[entry];
    update.move[entry] = jump.mean;
    add_scaled(update.move, error / update.variance, update.gains);
    update.weight = std::log(jump.probability) -
                    (std::log(update.variance) + error * error / update.variance) / 2;
  }
  const double likeliest = std::ranges::max(updates, {}, &Update::weight).weight;
  double total = 0;
  for (Update& update : updates) {
    update.weight = std::exp(update.weight - likeliest);
    total += update.weight;
  }
  std::vector<double> move(mean_.size());
  for (Update& update : updates) {
    update.weight /= total;
    add_scaled(move, update.weight, update.move);
  }
  add_scaled(mean_, 1, move);
  for (Update& update : updates) {
    covariance_[entry][entry] += update.weight * update.jump.variance;
    add_outer_product(covariance_, -update.weight / update.variance, update.gains);
    add_scaled(update.move, -1, move);
    add_outer_product(covariance_, update.weight, update.move);
  }
}

// Along the principal axes of the quotes' covariance, the updates are independent.
void MarketFilter::observe_with_noise(std::span<const PeriodPrice> quotes) {
  std::vector<Surprise> surprises;
  std::vector<std::vector<double>> gains;
  for (const PeriodPrice& quote : quotes) {
    Surprise surprise = surprise_of(quote);
    if (const double unit = std::sqrt(step_.covariance(surprise.weights, surprise.weights));
        unit > 0) {
      scale_by(surprise.weights, 1 / unit);
      surprise.size /= unit;
      gains.push_back(covariance_with(surprise.weights));
      surprises.push_back(std::move(surprise));
    }
  }
  const int count = count_of(surprises);
  if (count == 0) {
    return;
  }
  Matrix among_quotes(count, count);
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      among_quotes[i][j] = dot(gains[i], surprises[j].weights);
    }
  }
  const Eigensystem axes = symmetric_eigensystem(among_quotes);
  std::vector<double> errors(count);
  Matrix axis_gains(count, count_of(mean_));
  for (int axis = 0; axis < count; ++axis) {
    for (int quote = 0; quote < count; ++quote) {
      errors[axis] += axes.vectors[axis][quote] * surprises[quote].size;
      add_scaled(axis_gains[axis], axes.vectors[axis][quote], gains[quote]);
    }
  }
  const double noise = likeliest_noise(axes.values, errors);
  for (int axis = 0; axis < count; ++axis) {
    const double variance = std::max(axes.values[axis], 0.0) + noise;
    add_scaled(mean_, errors[axis] / variance, axis_gains[axis]);
    add_outer_product(covariance_, -1 / variance, axis_gains[axis]);
  }
}

}  // namespace pathwise
