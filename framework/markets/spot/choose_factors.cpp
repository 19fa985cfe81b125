// Forward selection. Each proposal is calibrated to the variogram, and is kept if it raises the
// likelihood by more than the Bayesian information criterion charges for its parameters.
#include "markets/spot/choose_factors.hpp"

#include <algorithm>
#include <numbers>
#include <optional>
#include <utility>

#include "markets/spot/filter.hpp"
#include "markets/spot/seasons.hpp"
#include "markets/spot/speeds.hpp"
#include "markets/spot/variogram.hpp"

namespace pathwise {
namespace {

// The mean reversions from which new factors start: they last about 4 hours, 2 days and 2 months.
constexpr double kHours = 2000;
constexpr double kDays = 180;
constexpr double kMonths = 6;

constexpr double kLeastSeasonalWeight = 0.3;
constexpr int kSeasonalParameters = 4;

struct Candidate {
  std::vector<Factor> open;    ///< With the parameters to calibrate left out.
  std::vector<Factor> fitted;  ///< The same factors, complete.
  double score = -HUGE_VAL;    ///< The log-likelihood, less the charge for the parameters.
};

/// Weights that rise and fall `times` a day, and are highest at the hour `peak`.
std::vector<double> wave(int times, int peak) {
  std::vector<double> weights(kHoursPerDay);
  for (int hour = 0; hour < kHoursPerDay; ++hour) {
    weights[hour] = std::cos(2 * std::numbers::pi * times * (hour - peak) / kHoursPerDay);
  }
  return weights;
}

class FactorChooser {
 public:
  FactorChooser(const SpotSeries& series, std::span<const double> residuals)
      : series_(series),
        residuals_(residuals),
        variogram_(series, residuals),
        charge_(std::log(series.size()) / 2) {}

  [[nodiscard]] bool has_moves() const { return variogram_.has_moves(); }

  /// Unknown mean reversions start from fast to slow.
  [[nodiscard]] Candidate begin_with(std::span<const Factor> given) const {
    Candidate first{{given.begin(), given.end()}};
    double speed = series_.steps.are_days() ? kDays : kHours;
    for (Factor& factor : first.open) {
      factor.by_month = fits_months(factor) ? seasonal_weights() : factor.by_month;
      Factor& guess = first.fitted.emplace_back(factor);
      if (is_left_out(guess.mean_reversion)) {
        guess.mean_reversion = std::exchange(speed, speed / 15);
      }
      if (is_left_out(guess.volatility)) {
        guess.volatility = likely_volatility(guess.mean_reversion);
      }
      if (fits_hours(guess)) {
        guess.by_hour.clear();
      }
    }
    return calibrated(std::move(first));
  }

  /// `hours` are the new factor's first weights by hour. It has none if they are empty.
  [[nodiscard]] Candidate with_factor(Candidate candidate, double speed,
                                      const std::vector<double>& hours = {}) const {
    candidate.open.push_back({.by_hour = std::vector<double>(hours.size(), kLeftOut)});
    candidate.fitted.push_back(
        {.volatility = likely_volatility(speed), .mean_reversion = speed, .by_hour = hours});
    return calibrated(std::move(candidate));
  }

  /// Gives the fast factors from `first` on the volatility of each month.
  [[nodiscard]] Candidate with_seasons(Candidate candidate, int first) const {
    const std::vector<double> weights = seasonal_weights();
    for (Factor& factor : std::span(candidate.fitted).subspan(first)) {
      factor.by_month = is_fast(factor) ? weights : factor.by_month;
    }
    candidate.score = score_of(candidate) - kSeasonalParameters * charge_;
    return candidate;
  }

 private:
  [[nodiscard]] double likely_volatility(double speed) const {
    return variogram_.deviation_over(1 / std::max(speed, 1.0)) * std::sqrt(std::max(speed, 1.0)) /
           2;
  }

  [[nodiscard]] Candidate calibrated(Candidate candidate) const {
    candidate.fitted = variogram_.fit(candidate.open, candidate.fitted);
    candidate.score = score_of(candidate);
    return candidate;
  }

  [[nodiscard]] double score_of(const Candidate& candidate) const {
    const double parameters =
        2.0 * count_of(candidate.open) +
        (kHoursPerDay - 1.0) * std::ranges::count_if(candidate.open, fits_hours);
    const double likelihood =
        FactorFilter(candidate.fitted).observe_all(series_, residuals_, series_.size());
    return std::isnan(likelihood) ? -HUGE_VAL : likelihood - parameters * charge_;
  }

  // In proportion to the mean absolute move over a day, or over a sixth of one if steps are
  // shorter.
  [[nodiscard]] std::vector<double> seasonal_weights() const {
    const int lag = std::max(series_.steps.per_day() / 6, 1);
    std::vector<double> moves(residuals_.size(), kNoPrice);
    for (int step = lag; step < series_.size(); ++step) {
      moves[step] = std::abs(residuals_[step] - residuals_[step - lag]);
    }
    const ByMonth means = seasonal_means(series_, moves);
    const double mean = dot(means, std::vector(12, 1.0 / 12));
    std::vector<double> weights(12);
    std::ranges::transform(means, weights.begin(),
                           [&](double own) { return std::max(own / mean, kLeastSeasonalWeight); });
    return weights;
  }

  const SpotSeries& series_;
  std::span<const double> residuals_;
  Variogram variogram_;
  double charge_;  // For each parameter.
};

Candidate better(Candidate one, Candidate other) {
  return other.score > one.score ? std::move(other) : std::move(one);
}

/// Each candidate has one factor more than the one before, and the last is the best. The first
/// factor that was proposed in vain is left in `spare`.
std::vector<Candidate> grow(const FactorChooser& chooser, const SpotSeries& series, Candidate start,
                            std::optional<Candidate>& spare) {
  std::vector<Candidate> path{std::move(start)};
  const auto propose = [&](Candidate next) {
    if (path.size() == 1 || next.score > path.back().score) {
      path.push_back(std::move(next));
      spare.reset();
    } else if (!spare) {
      spare = std::move(next);
    }
  };
  const auto plain_or_by_hour = [&](double speed) {
    Candidate plain = chooser.with_factor(path.back(), speed);
    return series.steps.are_days()
               ? plain
               : better(plain, chooser.with_factor(path.back(), speed, wave(0, 0)));
  };
  if (!series.steps.are_days()) {
    propose(plain_or_by_hour(kHours));
  }
  propose(plain_or_by_hour(kDays));
  if (!series.steps.are_days()) {  // The depth of the midday dip varies from day to day.
    propose(chooser.with_factor(path.back(), kDays, wave(1, 13)));
  }
  if (!series.has_futures() || series.steps.are_days()) {
    propose(chooser.with_factor(path.back(), series.has_futures() ? 5 * kMonths : kMonths));
  }
  return path;
}

}  // namespace

std::vector<Factor> choose_factors(const SpotSeries& series, std::span<const double> residuals,
                                   std::span<const Factor> given, bool may_add, int extra) {
  const FactorChooser chooser(series, residuals);
  if (!chooser.has_moves()) {
    std::vector<Factor> still(given.begin(), given.end());
    std::ranges::for_each(still, leave_still);
    return still;
  }
  Candidate best = chooser.begin_with(given);
  std::optional<Candidate> spare;
  if (may_add) {
    const std::vector<Candidate> path = grow(chooser, series, std::move(best), spare);
    best = path[std::max(count_of(path) - (extra < 0 ? 2 : 1), 1)];
  }
  if (extra > 0) {  // Where the hours matter, so may the height of the morning and evening peaks.
    best = spare
               ? *spare
               : chooser.with_factor(best, series.steps.are_days() ? kDays / 5 : kDays,
                                     series.steps.are_days() ? std::vector<double>() : wave(2, 19));
  }
  return better(best, chooser.with_seasons(best, count_of(given))).fitted;
}

}  // namespace pathwise
