#include "markets/spot/shape.hpp"

#include <algorithm>
#include <numeric>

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
  std::vector<std::vector<double>> terms(means_.rows());
  for (int row = 0; row < means_.rows(); ++row) {
    terms[row] = terms_of(row / kDayKinds, row % kDayKinds, harmonics);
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
    basis[step] = dynamics_.is_normal ? prices[step] - basis[step] : prices[step] / basis[step];
  }
  std::ranges::transform(seasonal_means(series, basis), carry_.begin(), [&](double mean) {
    return dynamics_.is_normal ? mean : std::log(std::max(mean, kLeastShare));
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
