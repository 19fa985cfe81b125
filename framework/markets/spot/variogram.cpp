#include "markets/spot/variogram.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "base/algebra/least_squares.hpp"
#include "markets/spot/speeds.hpp"

namespace pathwise {
namespace {

constexpr double kTolerance = 1e-4;
// Penalises the differences between neighbouring hours' weights, beside relative misfits.
constexpr double kSmoothing = 0.03;
// A factor that fades faster than this per step is noise either way.
constexpr double kFastestPerStep = 3;

/// The parameters that are left out, as numbers of order one of which any is valid.
class Unknowns {
 public:
  Unknowns(std::span<const Factor> given, std::span<const Factor> guess, double slowest,
           double fastest)
      : given_(given), guess_(guess), slowest_(slowest), fastest_(fastest) {}

  [[nodiscard]] std::vector<double> start() const {
    std::vector<double> point;
    for (int k = 0; k < count_of(given_); ++k) {
      if (is_left_out(given_[k].mean_reversion)) {
        const double share = std::log(guess_[k].mean_reversion / slowest(k)) / log_range(k);
        point.push_back(std::asin(std::sqrt(std::clamp(share, 0.01, 0.99))));
      }
      if (fits_hours(given_[k])) {
        for (int hour = 0; hour < kHoursPerDay; ++hour) {
          point.push_back(guess_[k].by_hour.empty() ? 1 : guess_[k].by_hour[hour]);
        }
      } else if (is_left_out(given_[k].volatility)) {
        point.push_back(1);
      }
    }
    return point;
  }

  [[nodiscard]] std::vector<Factor> at(std::span<const double> point) const {
    std::vector<Factor> factors(given_.begin(), given_.end());
    const double* next = point.data();
    for (int k = 0; k < count_of(factors); ++k) {
      Factor& factor = factors[k];
      if (is_left_out(factor.mean_reversion)) {
        factor.mean_reversion =
            slowest(k) * std::exp(log_range(k) * std::pow(std::sin(*next++), 2));
      }
      double size = 1;
      if (fits_hours(factor)) {
        std::ranges::generate(factor.by_hour, [&] { return *next++; });
        size = std::sqrt(dot(factor.by_hour, factor.by_hour) / kHoursPerDay) + 1e-300;
        scale_by(factor.by_hour, std::copysign(1 / size, mean_hourly_weight(factor)));
      } else if (is_left_out(factor.volatility)) {
        size = std::abs(*next++);
      }
      if (is_left_out(factor.volatility)) {
        factor.volatility = size * guess_[k].volatility;
      }
    }
    return factors;
  }

 private:
  // Weights on a lasting factor would make a lasting change to the shape of the day.
  [[nodiscard]] double slowest(int k) const {
    return given_[k].has_weights() ? std::max(kSlowestBesideFutures, slowest_) : slowest_;
  }
  [[nodiscard]] double log_range(int k) const { return std::log(fastest_ / slowest(k)); }

  std::span<const Factor> given_;
  std::span<const Factor> guess_;
  double slowest_;
  double fastest_;
};

}  // namespace

std::vector<int> lags_of(const SpotSeries& series) {
  const int per_day = series.steps.per_day();
  std::vector<int> lags;
  for (int lag = 1; lag < per_day / kHoursPerDay; lag *= 2) {
    lags.push_back(lag);
  }
  for (const int hours : {1, 2, 3, 4, 6, 8, 10, 12, 15, 18, 21, 24, 30, 36}) {
    if (hours * per_day % kHoursPerDay == 0) {
      lags.push_back(hours * per_day / kHoursPerDay);
    }
  }
  for (const int days : {2, 3, 4, 7, 14, 21, 28, 42, 63, 91, 133, 182}) {
    if (8 * days * per_day <= series.size() && (days <= 28 || !series.has_futures())) {
      lags.push_back(days * per_day);
    }
  }
  return lags;
}

double weight_of_lag(const PastSteps& steps, int lag) {
  return std::sqrt(std::min(1.0 * steps.per_day() / lag, 1.0));
}

double covariance_of_moves(double reversion, std::pair<double, double> weights,
                           double other_reversion, std::pair<double, double> other_weights,
                           double years) {
  const double rate = reversion + other_reversion;
  // Each move is a change in what was there at the start, plus what has arrived since.
  const double changed =
      (weights.second * std::exp(-reversion * years) - weights.first) *
      (other_weights.second * std::exp(-other_reversion * years) - other_weights.first);
  return changed / std::max(rate, kSlowestStationary) +
         weights.second * other_weights.second * years * mean_decay(rate * years);
}

Variogram::Variogram(const SpotSeries& series, std::span<const double> residuals)
    : hours_(series.hours()),
      slowest_(series.has_futures()
                   ? kSlowestBesideFutures
                   : kFewestFadings / (series.size() * series.steps.years_per_step())),
      fastest_(kFastestPerStep / series.steps.years_per_step()) {
  struct Sums {
    int count = 0;
    double weight = 0;
    double moves = 0;
    [[nodiscard]] double deviation() const {
      return std::sqrt(std::numbers::pi / 2) * moves / weight;
    }
  };
  for (const int lag : lags_of(series)) {
    std::vector<Sums> by_hour(hours_ + 1);
    Sums& all = by_hour.back();
    for (int step = 0; step + lag < series.size(); ++step) {
      if (const double move = std::abs(residuals[step + lag] - residuals[step]);
          !std::isnan(move)) {
        for (Sums* sums : {&by_hour[series.hour(step)], &all}) {
          *sums = {sums->count + 1, sums->weight + series.weights[step],
                   sums->moves + series.weights[step] * move};
        }
      }
    }
    if (all.count < kFewestMoves * hours_ || all.moves == 0) {
      continue;
    }
    for (int hour = 0; hour < hours_; ++hour) {
      if (by_hour[hour].count >= kFewestMoves) {
        cells_.push_back({count_of(years_), hour,
                          static_cast<int>((hour + lag * series.steps.step() / kHour) % hours_),
                          by_hour[hour].deviation(),
                          weight_of_lag(series.steps, lag) / all.deviation()});
      }
    }
    years_.push_back(lag * series.steps.years_per_step());
    deviations_.push_back(all.deviation());
  }
}

double Variogram::deviation_over(double years) const {
  const auto nearest = std::ranges::min_element(
      years_, {}, [&](double own) { return std::abs(std::log(own / years)); });
  return deviations_[nearest - years_.begin()];
}

// The variance of a move is a quadratic form in the factor's weights at its two ends.
std::vector<double> Variogram::misfits(std::span<const Factor> factors) const {
  std::vector<double> variances(cells_.size());
  std::vector<std::array<double, 3>> forms(years_.size());
  for (const Factor& factor : factors) {
    std::ranges::transform(years_, forms.begin(), [&](double years) {
      const auto form = [&](std::pair<double, double> one, std::pair<double, double> other) {
        return factor.volatility * factor.volatility *
               covariance_of_moves(factor.mean_reversion, one, factor.mean_reversion, other, years);
      };
      return std::array{form({1, 0}, {1, 0}), 2 * form({1, 0}, {0, 1}), form({0, 1}, {0, 1})};
    });
    std::vector<double> weights = factor.by_hour;
    if (count_of(weights) != hours_) {
      weights.assign(hours_, mean_hourly_weight(factor));
    }
    for (int k = 0; k < count_of(cells_); ++k) {
      const auto& [first, both, last] = forms[cells_[k].lag];
      const double from = weights[cells_[k].from];
      const double to = weights[cells_[k].to];
      variances[k] += first * from * from + both * from * to + last * to * to;
    }
  }
  std::ranges::transform(
      variances, cells_, variances.begin(), [](double variance, const Cell& cell) {
        return cell.weight * (std::sqrt(std::max(variance, 0.0)) - cell.deviation);
      });
  return variances;
}

std::vector<Factor> Variogram::fit(std::span<const Factor> given,
                                   std::span<const Factor> guess) const {
  const Unknowns unknowns(given, guess, slowest_, fastest_);
  const std::vector<double> origin = unknowns.start();
  std::vector<double> point = origin;
  const Residuals residuals = [&](std::span<const double> trial) {
    const std::vector<Factor> factors = unknowns.at(trial);
    std::vector<double> all = misfits(factors);
    for (int k = 0; k < count_of(factors); ++k) {
      const std::vector<double>& weights = factors[k].by_hour;
      for (int hour = 0; hour < kHoursPerDay && fits_hours(given[k]); ++hour) {
        all.push_back(kSmoothing * (weights[hour] - weights[(hour + 1) % kHoursPerDay]));
      }
    }
    for (int k = 0; k < count_of(trial); ++k) {  // These only settle what the data leave open.
      all.push_back(1e-4 * (trial[k] - origin[k]));
    }
    return all;
  };
  minimize_squares(residuals, point, kTolerance);
  return unknowns.at(point);
}

}  // namespace pathwise
