#include "markets/spot/swing_forecast.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/algebra/moments.hpp"
#include "markets/spot/spreads.hpp"

namespace pathwise {
namespace {

constexpr int kFewestWeeks = 12;

struct Week {
  int month = 0;      // From 0 to 11.
  double weight = 0;  // In a resample.
  double size = 0;    // The mean daily spread of the levels, without spikes.
  double price = 0;   // The mean price.
  double level = 0;   // The mean price of the five weeks around it.
};

/// The weeks count back from the end, and are in order of time. Those without a spread are left
/// out.
std::vector<Week> weeks_of(const SpotModel& model) {
  const SpotSeries& series = model.series;
  const std::vector<double> expected = model.shape.expected(series);
  const int per_day = series.steps.per_day();
  std::vector<Week> weeks;
  for (int first = series.size() % (7 * per_day); first < series.size(); first += 7 * per_day) {
    Moments spreads;
    Moments prices;
    for (int begin = first; begin < first + 7 * per_day; begin += per_day) {
      std::vector<double> levels;
      for (int step = begin; step < begin + per_day; ++step) {
        if (series.has_price(step)) {
          levels.push_back(series.dynamics.level(expected[step]) + model.residuals[step]);
          prices.add(series.dynamics.price(levels.back()));
        }
      }
      if (2 * count_of(levels) > per_day) {
        spreads.add(spread_of(levels));
      }
    }
    if (const int middle = first + 7 * per_day / 2; spreads.mean() > 0) {
      weeks.push_back(
          {series.month(middle), series.weights[middle], spreads.mean(), prices.mean()});
    }
  }
  for (int week = 0; week < count_of(weeks); ++week) {
    Moments around;
    for (int other = std::max(week - 2, 0); other < std::min(week + 3, count_of(weeks)); ++other) {
      around.add(weeks[other].price);
    }
    weeks[week].level = around.mean();
  }
  return weeks;
}

// The slope of the log size on the log level, from 0 to 1. It is drawn to zero, and is zero within
// three standard errors of that.
double elasticity_of(std::span<const Week> weeks) {
  if (std::ranges::min(weeks, {}, &Week::level).level <= 0) {
    return 0;
  }
  Moments levels;
  Moments sizes;
  Moments sums;
  for (const Week& week : weeks) {
    levels.add(std::log(week.level));
    sizes.add(std::log(week.size));
    sums.add(std::log(week.level * week.size));
  }
  const double covariance = (sums.variance() - levels.variance() - sizes.variance()) / 2;
  const double explained = covariance * covariance;
  const double unexplained =
      (levels.variance() * sizes.variance() - explained) / (levels.count() - 2);
  return covariance > 0 && explained > 9 * unexplained && levels.variance() > 1e-6
             ? std::min(covariance / levels.variance(), 1.0) * (1 - 9 * unexplained / explained)
             : 0;
}

/// The sizes by calendar month, with as many harmonics as the shape has.
ByMonth seasonal_sizes(std::span<const Week> weeks, bool has_seasons) {
  const int harmonics = has_seasons ? 3 : 0;
  LinearFit fit(1 + 2 * harmonics);
  for (const Week& week : weeks) {
    fit.add(season_terms(week.month, harmonics), week.size, week.weight);
  }
  const std::vector<double> coefficients = fit.coefficients();
  const double least = std::ranges::min(weeks, {}, &Week::size).size;
  ByMonth sizes{};
  for (int month = 0; month < 12; ++month) {
    sizes[month] = std::max(dot(coefficients, season_terms(month, harmonics)), least);
  }
  return sizes;
}

/// The log size is a mean, a spell that fades week by week, and noise.
struct Spell {
  double persistence = 0;
  double log_size = 0;  // Of the last week, without its noise.
  double likelihood = 0;

  // One year cannot tell a spell from a season, so it is not carried into the next quarter.
  [[nodiscard]] double share_left(double weeks) const {
    constexpr double kMonth = 5;
    constexpr double kQuarter = 13;
    return std::pow(persistence, weeks) *
           std::clamp((kQuarter - weeks) / (kQuarter - kMonth), 0.0, 1.0);
  }
};

// A Kalman filter. `share` is the spell's share of the variance, whose scale is the likeliest.
Spell filter_spell(std::span<const Week> weeks, double persistence, double share) {
  Moments logs;
  for (const Week& week : weeks) {
    logs.add(std::log(week.size));
  }
  double spell = 0;
  double variance = share;
  double squares = 0;
  double log_variances = 0;
  for (const Week& week : weeks) {
    spell *= persistence;
    variance = share + persistence * persistence * (variance - share);
    const double total = variance + 1 - share;
    const double error = std::log(week.size) - logs.mean() - spell;
    squares += error * error / total;
    log_variances += std::log(total);
    spell += variance / total * error;
    variance -= variance * variance / total;
  }
  return {persistence, logs.mean() + spell,
          -(logs.count() * std::log(squares + 1e-12) + log_variances) / 2};
}

// By maximum likelihood. There is none unless it pays what the Bayesian information criterion
// charges.
Spell likeliest_spell(std::span<const Week> weeks) {
  Spell best = filter_spell(weeks, 0, 0);
  best.likelihood += std::log(weeks.size());
  for (const double persistence : {0.5, 0.7, 0.8, 0.87, 0.92, 0.95, 0.97}) {
    for (const double share : {0.1, 0.3, 0.5, 0.7, 0.9}) {
      const Spell spell = filter_spell(weeks, persistence, share);
      best = spell.likelihood > best.likelihood ? spell : best;
    }
  }
  return best;
}

}  // namespace

std::vector<double> forecast_swings(const SpotModel& model, const Curve& curve,
                                    const Horizon& horizon) {
  const bool has_quotes = !curve.stages.empty();
  std::vector<double> ratios(has_quotes ? curve.stages.size() : horizon.stages(), 1);
  std::vector<Week> weeks = model.series.steps.are_days() ? std::vector<Week>() : weeks_of(model);
  if (count_of(weeks) < kFewestWeeks) {
    return ratios;
  }
  const bool has_seasons = covers_the_year(model.series);
  const ByMonth of_window = seasonal_sizes(weeks, has_seasons);
  const double elasticity =
      has_quotes && model.series.dynamics.is_normal ? elasticity_of(weeks) : 0;
  const auto effect_of = [&](double level) {
    return elasticity > 0 ? std::pow(level, elasticity) : 1;
  };
  for (Week& week : weeks) {
    week.size /= effect_of(week.level);
  }
  const ByMonth usual = seasonal_sizes(weeks, has_seasons);
  const Spell spell = likeliest_spell(weeks);

  const auto month_at = [&](int stage) {
    return month_of(horizon.clock().civil(horizon.delivery(stage)));
  };
  std::map<int, Moments> quoted;
  for (int stage = 0; stage < horizon.stages() && has_quotes; ++stage) {
    quoted[month_at(stage)].add(curve.prices[stage]);
  }
  const auto [lowest, highest] = std::ranges::minmax(weeks, {}, &Week::level);
  for (int stage = 0; stage < count_of(ratios); ++stage) {
    // The history says little of levels far beyond its own.
    const double level = std::min(
        std::max(quoted[month_at(std::min(stage, horizon.stages() - 1))].mean(), lowest.level / 2),
        2 * highest.level);
    const double weeks_ahead = 0.5 + stage / horizon.stages_per_year() * 365 / 7;
    const double left = spell.share_left(weeks_ahead);
    const int month = month_at(stage) % 12;
    ratios[stage] = effect_of(level) * std::exp(left * spell.log_size) *
                    std::pow(usual[month], 1 - left) / of_window[month];
  }
  return ratios;
}

}  // namespace pathwise
