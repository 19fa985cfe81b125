#include "markets/spot/shape.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "base/algebra/moments.hpp"

namespace pathwise {
namespace {

enum DayKind { kWorkday, kSaturday, kSunday, kDayKinds };

// A regression may dip below zero where a lognormal price cannot. It is held at this share of the
// mean.
constexpr double kLeastShare = 0.02;

int kind_of_day(Seconds civil) { return std::max(weekday_of(civil) - 4, 0); }

// Saturday and Sunday each have a level of their own, and share a season of their own.
std::vector<double> terms_of(int month, int kind, int harmonics) {
  std::vector<double> terms = season_terms(month, harmonics);
  terms.insert(terms.end(), {kind == kSaturday ? 1.0 : 0.0, kind == kSunday ? 1.0 : 0.0});
  for (int term = 1; term <= 2 * std::min(harmonics, 1); ++term) {
    terms.push_back(kind == kWorkday ? 0 : terms[term]);
  }
  return terms;
}

// A store would trade on a weekend's shape that is only noise, and promise what it cannot earn. So
// daily prices have one only if Saturdays or Sundays differ beyond doubt from the Friday and Monday
// around them.
bool has_weekend_shape(const SpotSeries& series, std::span<const double> prices) {
  constexpr double kStandardErrors = 3;
  if (!series.steps.are_days()) {
    return true;
  }
  std::array<Moments, kDayKinds> differences;
  const auto level = [&](int step) { return series.dynamics.level(prices[step]); };
  for (int step = 2; step + 2 < series.size(); ++step) {
    if (const int kind = kind_of_day(series.steps.civil(step)); kind != kWorkday) {
      const double around = std::lerp(level(step - kind), level(step - kind + 3), kind / 3.0);
      if (!std::isnan(level(step) - around)) {
        differences[kind].add(level(step) - around);
      }
    }
  }
  return std::ranges::any_of(differences, [](const Moments& each) {
    return std::abs(each.mean()) > kStandardErrors * each.standard_error();
  });
}

// James and Stein's factor, which draws fitted seasons to zero as far as noise could explain them.
// The noise is that of each month's mean about its season.
double share_beyond_noise(const SpotSeries& series, std::span<const double> values,
                          const ByMonth& seasons) {
  std::map<int, Moments> months;
  for (int step = 0; step < series.size(); ++step) {
    if (!std::isnan(values[step])) {
      months[month_of(series.steps.civil(step))].add(values[step]);
    }
  }
  double explained = 0;
  double unexplained = 0;
  for (const auto& [month, own] : months) {
    explained += own.count() * std::pow(seasons[month % 12], 2);
    unexplained += own.count() * std::pow(own.mean() - seasons[month % 12], 2);
  }
  const int terms = covers_the_year(series) ? 5 : 1;
  const double noise = terms * unexplained / std::max(count_of(months) - terms, 1);
  return explained > noise ? 1 - noise / explained : 0;
}

}  // namespace

SpotShape::SpotShape(const SpotSeries& series, std::span<const double> prices)
    : step_(series.steps.step()),
      dynamics_(series.dynamics),
      means_(12 * kDayKinds, series.steps.per_day()) {
  regress(series, prices);
  if (series.has_futures()) {
    fit_carry(series, prices);
  }
}

// Each step of the day has a regression of its own. The shape is flat across a month's days of one
// kind, so that its noise gives a store nothing to trade on within a month.
void SpotShape::regress(const SpotSeries& series, std::span<const double> prices) {
  const int harmonics = !covers_the_year(series) ? 0 : series.steps.are_days() ? 2 : 3;
  const bool has_weekends = has_weekend_shape(series, prices);
  std::vector<std::vector<double>> terms(means_.rows());
  for (int row = 0; row < means_.rows(); ++row) {
    terms[row] = terms_of(row / kDayKinds, has_weekends ? row % kDayKinds : kWorkday, harmonics);
  }
  std::vector<LinearFit> fits(means_.columns(), LinearFit(count_of(terms[0])));
  for (int step = 0; step < series.size(); ++step) {
    if (const Seconds civil = series.steps.civil(step); series.has_price(step)) {
      fits[time_of_day(civil) / step_].add(
          terms[series.month(step) * kDayKinds + kind_of_day(civil)], prices[step],
          series.weights[step]);
    }
  }
  for (int slot = 0; slot < means_.columns(); ++slot) {
    const std::vector<double> coefficients = fits[slot].coefficients();
    const double least = dynamics_.is_normal ? -HUGE_VAL : kLeastShare * std::abs(coefficients[0]);
    for (int row = 0; row < means_.rows(); ++row) {
      means_[row][slot] = std::max(dot(coefficients, terms[row]), least);
      month_means_[row / kDayKinds] +=
          means_[row][slot] * (row % kDayKinds == kWorkday ? 5 : 1) / (7.0 * means_.columns());
    }
  }
}

void SpotShape::fit_carry(const SpotSeries& series, std::span<const double> prices) {
  std::vector<double> basis = expected(series);
  for (int step = 0; step < series.size(); ++step) {
    basis[step] = dynamics_.is_normal ? prices[step] - basis[step] : prices[step] / basis[step] - 1;
  }
  const ByMonth means = seasonal_means(series, basis);
  const double share = share_beyond_noise(series, basis, means);
  std::ranges::transform(means, carry_.begin(), [&](double mean) {
    return dynamics_.is_normal ? share * mean : std::log(std::max(1 + share * mean, kLeastShare));
  });
}

double SpotShape::price_at(Seconds civil) const {
  const double calm =
      means_[month_of(civil) % 12 * kDayKinds + kind_of_day(civil)][time_of_day(civil) / step_];
  const double uplift = uplift_ != 0 ? uplift_ * weight_at(spikes_, civil, step_ == kDay) : 0;
  return dynamics_.is_normal ? calm + uplift : calm * std::max(1 + uplift, kLeastShare);
}

double SpotShape::within_month(Seconds civil) const {
  return dynamics_.level(price_at(civil)) - dynamics_.level(month_means_[month_of(civil) % 12]);
}

std::vector<double> SpotShape::expected(const SpotSeries& series) const {
  std::vector<double> prices(series.size());
  for (int step = 0; step < series.size(); ++step) {
    const Seconds civil = series.steps.civil(step);
    prices[step] = series.has_futures() ? dynamics_.price(dynamics_.level(series.front[step]) +
                                                          carry(civil) + within_month(civil))
                                        : price_at(civil);
  }
  return prices;
}

void SpotShape::add_spikes(const SpotSeries& series, std::span<const double> calm,
                           const Factor& spikes) {
  const std::vector<double> weights = series.weights_of(spikes);
  double added = 0;
  double exposed = 0;
  for (int step = 0; step < series.size(); ++step) {
    if (series.has_price(step)) {
      added += series.weights[step] * (series.prices[step] - calm[step]);
      exposed += series.weights[step] * weights[step] * (dynamics_.is_normal ? 1 : calm[step]);
    }
  }
  spikes_ = spikes;
  uplift_ = exposed != 0 ? added / exposed : 0;
}

}  // namespace pathwise
