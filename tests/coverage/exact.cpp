#include "coverage/exact.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>
#include <numbers>
#include <vector>

#include "numerics/matrix.hpp"

namespace pathwise::coverage {
namespace {

double normal_cdf(double x) { return std::erfc(-x / std::numbers::sqrt2) / 2; }

double variance_after(const Factor& factor, double years) {
  const double rate = 2 * factor.mean_reversion;
  return std::pow(factor.volatility, 2) * (rate > 0 ? -std::expm1(-rate * years) / rate : years);
}

/// Values are held with a row per point and a column per mode.
class Grid {
 public:
  /// `resolution` is the number of points per standard deviation of one step.
  Grid(const Problem& problem, const Factor& factor, double resolution)
      : problem_(problem), factor_(factor), step_(1 / problem.simulation.stages_per_year) {
    const double noise = std::sqrt(variance_after(factor, step_));
    const double spread = std::sqrt(variance_after(factor, step_ * problem.simulation.stages));
    spacing_ = noise / resolution;
    centre_ = static_cast<int>(spread * (7 + spread) / spacing_);
    points_ = batches_for(2 * centre_ + 1) * kBatch;
    const int band = std::min(points_, 2 * static_cast<int>((7 + noise) * resolution) + 1);
    chances_ = Matrix(points_, band);
    for (int point = 0; point < points_; ++point) {
      const double mean = at(point) * std::exp(-factor.mean_reversion * step_);
      const int nearest = centre_ + static_cast<int>(std::lround(mean / spacing_));
      firsts_.push_back(std::clamp(nearest - band / 2, 0, points_ - band));
      double total = 0;
      for (int k = 0; k < band; ++k) {
        total += chances_[point][k] =
            std::exp(-std::pow((at(firsts_.back() + k) - mean) / noise, 2) / 2);
      }
      scale_by(chances_[point], 1 / total);
    }
  }

  [[nodiscard]] double value() const {
    std::deque<Matrix> ahead;  // Element k: the value k + 1 stages later, as expected now.
    for (int stage = problem_.simulation.stages - 1;; --stage) {
      const Matrix best = best_values(stage, ahead);
      if (stage == 0) {
        return best[centre_][problem_.asset->initial_mode()];
      }
      ahead.push_front(best);
      ahead.resize(std::min(count_of(ahead), problem_.longest_action));
      for (Matrix& values : ahead) {
        values = expectation(values);
      }
    }
  }

 private:
  [[nodiscard]] double at(int point) const { return (point - centre_) * spacing_; }

  [[nodiscard]] Matrix payoffs(int stage) const {
    Matrix spots(problem_.commodities, points_);
    for (int commodity = 0; commodity < spots.rows(); ++commodity) {
      std::ranges::fill(spots[commodity], problem_.prices->initial_forward(commodity, stage));
    }
    const double drift = -variance_after(factor_, step_ * stage) / 2;
    for (int point = 0; point < points_; ++point) {
      spots[0][point] *= std::exp(at(point) + drift);
    }
    Matrix result(problem_.asset->payoff_count(), points_);
    problem_.asset->payoffs(stage, spots, result);
    return result;
  }

  [[nodiscard]] Matrix best_values(int stage, const std::deque<Matrix>& ahead) const {
    const Matrix paid = payoffs(stage);
    Matrix best(points_, problem_.modes);
    for (int point = 0; point < points_; ++point) {
      int mode = kEnd;
      for (const Action& action : problem_.actions[stage]) {
        const double payoff = action.payoff == kNoPayoff ? 0 : paid[action.payoff][point];
        const double total = problem_.discount[stage] * (action.cash + action.amount * payoff) +
                             (action.to == kEnd ? 0 : ahead[action.duration - 1][point][action.to]);
        double& highest = best[point][action.from];
        highest = mode == action.from ? std::max(highest, total) : total;
        mode = action.from;
      }
    }
    return best;
  }

  [[nodiscard]] Matrix expectation(const Matrix& values) const {
    Matrix result(points_, values.columns());
    for (int point = 0; point < points_; ++point) {
      for (int k = 0; k < chances_.columns(); ++k) {
        add_scaled(result[point], chances_[point][k], values[firsts_[point] + k]);
      }
    }
    return result;
  }

  const Problem& problem_;
  Factor factor_;
  double step_;  // In years.
  double spacing_ = 0;
  int centre_ = 0;
  int points_ = 0;
  std::vector<int> firsts_;  // By point: the first that a step can reach.
  Matrix chances_;           // By point: of going there, and to those that follow.
};

}  // namespace

Truth exactly(double value) {
  return {value - 1e-11 * std::abs(value), value + 1e-11 * std::abs(value)};
}

double black(double forward, double strike, double deviation) {
  if (deviation == 0) {
    return std::max(forward - strike, 0.0);
  }
  const double distance = std::log(forward / strike) / deviation;
  return forward * normal_cdf(distance + deviation / 2) -
         strike * normal_cdf(distance - deviation / 2);
}

// The integral, above the strike, of the chance that some price is higher. By Simpson's rule.
double call_on_highest(int prices, double forward, double strike, double deviation) {
  constexpr int kSteps = 20'000;
  const double first = std::log(strike / forward) / deviation + deviation / 2;
  const double width = (deviation + 12 - first) / kSteps;
  double sum = 0;
  for (int step = 0; step <= kSteps; ++step) {
    const double z = first + step * width;
    const double chance = -std::expm1(prices * std::log1p(-normal_cdf(-z)));
    const double weight = step == 0 || step == kSteps ? 1 : 2 + 2 * (step % 2);
    sum += weight * chance * std::exp(deviation * (z - deviation / 2));
  }
  return forward * deviation * sum * width / 3;
}

Truth on_a_grid(const Problem& problem, const Factor& factor) {
  const double work = std::pow(problem.simulation.stages, 1.5) * (problem.modes + 4.0);
  const double resolution = std::clamp(std::sqrt(4e6 / work), 6.0, 80.0);
  const double fine = Grid(problem, factor, resolution).value();
  const double error = std::abs(fine - Grid(problem, factor, 0.6 * resolution).value());
  return {exactly(fine).low - error, exactly(fine).high + error};
}

}  // namespace pathwise::coverage
