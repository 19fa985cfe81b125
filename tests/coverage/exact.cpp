#include "coverage/exact.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <deque>
#include <limits>
#include <numbers>
#include <vector>

#include "pathwise/toolkit/matrix.hpp"

namespace pathwise::coverage {
namespace {

double normal_cdf(double x) { return std::erfc(-x / std::numbers::sqrt2) / 2; }

double variance_after(const Factor& factor, double years) {
  const double rate = 2 * factor.mean_reversion;
  return std::pow(factor.volatility, 2) * (rate > 0 ? -std::expm1(-rate * years) / rate : years);
}

/// log E exp(tilt * x), where x is the sum of the faded jumps of so many years. By Simpson's rule.
std::complex<double> jump_exponent(const Factor& factor, double years, std::complex<double> tilt) {
  const double felt = std::min(years, 30 / factor.mean_reversion);
  const int steps = 2 + 2 * static_cast<int>(std::ceil(40 * factor.mean_reversion * felt));
  std::complex<double> sum = 0;
  for (int step = 0; step <= steps && factor.jumps_per_year > 0; ++step) {
    const std::complex<double> left = tilt * std::exp(-factor.mean_reversion * felt * step / steps);
    const double weight = step == 0 || step == steps ? 1 : 2 + 2 * (step % 2);
    sum += weight *
           (std::exp(left * (factor.jump_mean + left * std::pow(factor.jump_deviation, 2) / 2.0)) -
            1.0);
  }
  return factor.jumps_per_year * felt / (3 * steps) * sum;
}

double jump_mean_after(const Factor& factor, double years) {
  return factor.jumps_per_year * factor.jump_mean *
         variance_after({1, factor.mean_reversion / 2}, years);
}

/// How far the jumps of so many years go, but for a chance of about 1e-10.
double jump_reach(const Factor& factor, double years) {
  const double count = factor.jumps_per_year * variance_after({1, factor.mean_reversion}, years);
  const double size = std::hypot(factor.jump_mean, factor.jump_deviation);
  return count > 0 ? std::abs(jump_mean_after(factor, years)) + 7 * size * std::sqrt(1 + count) : 0;
}

/// jump_exponent() at damping + iu, for rising u. The integral over the jumps' times oscillates
/// ever faster, but its derivative in u has a closed form, which Gauss's rule adds up.
class ExponentAlongALine {
 public:
  ExponentAlongALine(const Factor& factor, double years, double damping)
      : factor_(factor),
        left_(std::exp(-factor.mean_reversion * years)),
        damping_(damping),
        value_(jump_exponent(factor, years, damping)) {}

  std::complex<double> move_to(double u) {
    const auto of_one = [&](std::complex<double> z) {
      return std::exp(z * (factor_.jump_mean + z * std::pow(factor_.jump_deviation, 2) / 2.0));
    };
    const double half = (u - u_) / 2;
    for (const double side : {-1.0, 1.0}) {
      const std::complex<double> z(damping_, u_ + half + side * half * std::numbers::inv_sqrt3);
      value_ += std::complex(0.0, half * factor_.jumps_per_year / factor_.mean_reversion) *
                (of_one(z) - of_one(left_ * z)) * std::conj(z) / std::norm(z);
    }
    u_ = u;
    return value_;
  }

 private:
  Factor factor_;
  double left_;  // Of the oldest jump.
  double damping_;
  double u_ = 0;
  std::complex<double> value_;
};

/// Values are held with a row per point and a column per mode.
class Grid {
 public:
  /// `resolution` is the number of points per standard deviation of one step.
  Grid(const Problem& problem, const Factor& factor, double resolution)
      : problem_(problem), factor_(factor), step_(1 / problem.simulation.stages_per_year) {
    const double noise = std::sqrt(variance_after(factor, step_));
    const double spread = std::sqrt(variance_after(factor, step_ * problem.simulation.stages));
    spacing_ = noise / resolution;
    const double growth = factor.is_normal ? 0 : 1;  // How fast a value can, in logs.
    centre_ = static_cast<int>(
        (spread * (7 + growth * spread) + jump_reach(factor, step_ * problem.simulation.stages)) /
        spacing_);
    points_ = batches_for(2 * centre_ + 1) * kBatch;
    const int band = std::min(points_, 2 * static_cast<int>((7 + growth * noise) * resolution) + 1);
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
    if (factor.jumps_per_year > 0) {
      tabulate_jumps();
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
        values = expectation(after_jumps(values));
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
    const double years = step_ * stage;
    const double drift = factor_.is_normal ? -jump_mean_after(factor_, years)
                                           : -variance_after(factor_, years) / 2 -
                                                 jump_exponent(factor_, years, 1).real();
    for (int point = 0; point < points_; ++point) {
      double& spot = spots[0][point];
      spot = factor_.is_normal ? spot + at(point) + drift : spot * std::exp(at(point) + drift);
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

  // The chances on the grid that have the jumps' characteristic function, as far as the normal step
  // leaves anything of it.
  void tabulate_jumps() {
    const int side = static_cast<int>(jump_reach(factor_, step_) / spacing_);
    const int count = 2 * side + 1;
    jumps_.assign(count, 1.0 / count);
    for (int wave = 1; wave <= side; ++wave) {
      const double angle = 2 * std::numbers::pi * wave / count;
      std::complex<double> term =
          std::exp(jump_exponent(factor_, step_, {0, angle / spacing_})) *
          std::polar(2 * std::exp(-std::pow(angle / 2, 8)) / count, angle * side);
      const std::complex<double> turn = std::polar(1.0, -angle);
      for (double& chance : jumps_) {
        chance += term.real();
        term *= turn;
      }
    }
  }

  [[nodiscard]] Matrix after_jumps(const Matrix& values) const {
    Matrix result(points_, values.columns());
    for (int point = 0; point < points_; ++point) {
      for (int k = 0; k < count_of(jumps_); ++k) {
        add_scaled(result[point], jumps_[k],
                   values[std::clamp(point + k - count_of(jumps_) / 2, 0, points_ - 1)]);
      }
    }
    return result;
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
  std::vector<int> firsts_;       // By point: the first that a step can reach.
  Matrix chances_;                // By point: of going there, and to those that follow.
  std::vector<double> jumps_{1};  // The chances of each move, from the lowest.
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

double merton(double forward, double strike, const Factor& factor, double years) {
  const double count = factor.jumps_per_year * years;
  const double growth = factor.jump_mean + factor.jump_deviation * factor.jump_deviation / 2;
  double sum = 0;
  for (int n = 0; n < 200; ++n) {
    sum += std::exp(n * std::log(count) - count - std::lgamma(n + 1.0)) *
           black(forward * std::exp(n * growth - count * std::expm1(growth)), strike,
                 std::hypot(factor.volatility * std::sqrt(years),
                            factor.jump_deviation * std::sqrt(n)));
  }
  return sum;
}

// Bachelier's price without the jumps, plus what they add to the mean of half the absolute value.
// The midpoint rule is exact for a law within the reach that its spacing sets.
double spiked_call(double forward, double strike, const Factor& factor, double years) {
  const double margin = forward - strike;
  const double deviation = std::sqrt(variance_after(factor, years));
  if (deviation == 0) {
    return std::max(margin, 0.0);
  }
  const double spacing =
      std::numbers::pi / (std::abs(margin) + 7 * deviation + jump_reach(factor, years));
  double sum = 0;
  for (int wave = 0; wave * spacing * deviation < 7; ++wave) {
    const std::complex<double> tilt(0, (wave + 0.5) * spacing);
    const std::complex<double> jumps =
        std::exp(jump_exponent(factor, years, tilt) - tilt * jump_mean_after(factor, years));
    sum += (std::exp(tilt * (margin + tilt * deviation * deviation / 2.0)) * (1.0 - jumps)).real() /
           std::norm(tilt);
  }
  const double distance = margin / deviation;
  return margin * normal_cdf(distance) +
         deviation * std::exp(-distance * distance / 2) / std::sqrt(2 * std::numbers::pi) +
         sum * spacing / std::numbers::pi;
}

// The paths without a jump have a closed form. The transform of the others dies away even without
// volatility, and is inverted by the midpoint rule: as in spiked_call(), or by Lewis's formula.
std::vector<double> calls_under_jumps(double forward, const std::vector<double>& strikes,
                                      const Factor& factor, double years) {
  const double variance = variance_after(factor, years);
  const double calm = std::exp(-factor.jumps_per_year * years);
  const double size = std::hypot(factor.jump_mean, factor.jump_deviation);
  const double deviation =
      size * std::sqrt(factor.jumps_per_year * variance_after({1, factor.mean_reversion}, years));
  const double drift = factor.is_normal ? -jump_mean_after(factor, years)
                                        : -variance / 2 - jump_exponent(factor, years, 1).real();
  const double damping = factor.is_normal ? 0 : 0.5;
  const double reach = 3 * (7 * std::sqrt(variance) + jump_reach(factor, years));
  const double spacing = std::min(std::numbers::pi / reach, factor.is_normal ? HUGE_VAL : 0.1);

  std::vector<std::complex<double>> phases;
  std::vector<std::complex<double>> turns;
  for (const double strike : strikes) {
    const double margin =
        drift + (factor.is_normal ? forward - strike : std::log(forward / strike));
    phases.push_back(std::polar(std::exp(damping * margin), margin * spacing / 2));
    turns.push_back(std::polar(1.0, margin * spacing));
  }
  std::vector<double> sums(strikes.size());
  ExponentAlongALine exponent(factor, years, damping);
  // The terms still to come add up to no more than the largest of the recent ones times its u.
  double rest = deviation;
  for (int wave = 0; rest > 1e-7 * deviation; ++wave) {
    const std::complex<double> z(damping, (wave + 0.5) * spacing);
    const std::complex<double> term = (std::exp(exponent.move_to(z.imag())) - calm) *
                                      std::exp(z * z * variance / 2.0) /
                                      (std::numbers::pi * std::norm(z));
    for (int k = 0; k < count_of(sums); ++k) {
      sums[k] += spacing * (term * phases[k]).real();
      phases[k] *= turns[k];
    }
    rest = std::max(rest * (1 - spacing * size / 30), std::abs(term) * z.imag());
  }

  std::vector<double> calls;
  for (int k = 0; k < count_of(sums); ++k) {
    const double strike = strikes[k];
    if (factor.is_normal) {
      const Factor diffusion{factor.volatility, factor.mean_reversion};
      const double margin = forward + drift - strike;
      calls.push_back(calm * (spiked_call(margin, 0, diffusion, years) - margin / 2) +
                      (forward - strike) / 2 + (1 - calm) * std::numbers::pi / (2 * spacing) -
                      sums[k]);
    } else {
      const double unmoved = forward * std::exp(drift + variance / 2);
      calls.push_back(calm * (black(unmoved, strike, std::sqrt(variance)) - unmoved) + forward -
                      strike * sums[k]);
    }
  }
  return calls;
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
  const double resolution =
      std::clamp(std::sqrt(4e6 / work), 6.0, factor.jumps_per_year > 0 ? 14.0 : 80.0);
  const double fine = Grid(problem, factor, resolution).value();
  const double error = std::abs(fine - Grid(problem, factor, 0.6 * resolution).value());
  return {exactly(fine).low - error, exactly(fine).high + error};
}

}  // namespace pathwise::coverage
