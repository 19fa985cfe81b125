#include "studies/calibration/spot_statistics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/algebra/ranking.hpp"
#include "markets/spot/spreads.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

using Numbers = std::vector<double>;

constexpr std::array kPercentiles = {5, 10, 25, 50, 75, 90, 95, 99};
constexpr std::array kLagsInHours = {1, 2, 3, 6, 12, 18, 24, 36, 48, 72, 168};
constexpr std::array kLagsInDays = {1, 2, 3, 7, 14, 21, 28};
constexpr std::array kSpikeSizes = {-4, -2, -1, 1, 2, 4, 8};  // In usual spreads.
constexpr std::array kMonths = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};

/// Computes each statistic from one history, at the steps where the real one has a price.
class Statistics {
 public:
  Statistics(const SpotComparison& comparison, const SpotComparison::Commodity& commodity)
      : comparison_(comparison), steps_(commodity.priced_steps), is_daily_(commodity.step == kDay) {
    for (int index = 0; index < count_of(steps_); ++index) {
      const Seconds time = comparison.times[steps_[index]];
      if (index == 0 || cycle_of(time, commodity.step) !=
                            cycle_of(comparison.times[steps_[index - 1]], commodity.step)) {
        cycles_.push_back(index);
      }
      places_.push_back(is_daily_ ? month_of(time) % 12
                                  : static_cast<int>(time_of_day(time) / kHour));
    }
    cycles_.push_back(count_of(steps_));
    usual_spread_ = quantile_of(spreads(commodity.histories[0]), 0.5);
  }

  [[nodiscard]] std::span<const int> lags() const {
    return is_daily_ ? std::span<const int>(kLagsInDays) : kLagsInHours;
  }

  /// The mean price by hour, or for daily prices by month. It is NaN where there is none.
  [[nodiscard]] Numbers shape(const Numbers& prices) const {
    Numbers sums(is_daily_ ? 12 : 24);
    Numbers counts = sums;
    for (int index = 0; index < count_of(steps_); ++index) {
      sums[places_[index]] += prices[steps_[index]];
      ++counts[places_[index]];
    }
    std::ranges::transform(sums, counts, sums.begin(), std::divides());
    return sums;
  }

  [[nodiscard]] Numbers spread_percentiles(const Numbers& prices) const {
    const Numbers all = spreads(prices);
    Numbers percentiles(kPercentiles.size());
    std::ranges::transform(kPercentiles, percentiles.begin(),
                           [&](int percent) { return quantile_of(all, percent / 100.0); });
    return percentiles;
  }

  /// Of the prices less their shape().
  [[nodiscard]] Numbers autocorrelations(const Numbers& prices) const {
    const Numbers means = shape(prices);
    Numbers rest(prices.size(), NAN);
    for (int index = 0; index < count_of(steps_); ++index) {
      rest[steps_[index]] = prices[steps_[index]] - means[places_[index]];
    }
    Numbers correlations(lags().size());
    std::ranges::transform(lags(), correlations.begin(), [&](int lag) {
      const auto apart =
          static_cast<std::size_t>(lag * (is_daily_ ? kDay : kHour) / comparison_.step);
      double products = 0;
      double squares = 0;
      for (std::size_t step = apart; step < rest.size(); ++step) {
        if (const double product = rest[step] * rest[step - apart]; !std::isnan(product)) {
          products += 2 * product;
          squares += rest[step] * rest[step] + rest[step - apart] * rest[step - apart];
        }
      }
      return products / squares;
    });
    return correlations;
  }

  /// How many days or weeks a year have a price that far from their median.
  [[nodiscard]] Numbers spike_counts(const Numbers& prices) const {
    const double years = count_of(comparison_.times) * (comparison_.step / (365.0 * kDay));
    Numbers counts(kSpikeSizes.size());
    for_each_cycle(prices, [&](std::span<double> cycle) {
      const double median = quantile_of(cycle, 0.5);
      const auto [lowest, highest] = std::ranges::minmax(cycle);
      for (int k = 0; k < count_of(counts); ++k) {
        const double limit = median + kSpikeSizes[k] * usual_spread_;
        counts[k] += (kSpikeSizes[k] < 0 ? lowest < limit : highest > limit) ? 1 / years : 0;
      }
    });
    return counts;
  }

 private:
  void for_each_cycle(const Numbers& prices, const auto& visit) const {
    Numbers own;
    for (int cycle = 0; cycle + 1 < count_of(cycles_); ++cycle) {
      own.resize(cycles_[cycle + 1] - cycles_[cycle]);
      std::ranges::transform(std::span(steps_).subspan(cycles_[cycle], own.size()), own.begin(),
                             [&](int step) { return prices[step]; });
      visit(own);
    }
  }

  [[nodiscard]] Numbers spreads(const Numbers& prices) const {
    Numbers all;
    for_each_cycle(prices, [&](std::span<double> cycle) { all.push_back(spread_of(cycle)); });
    return all;
  }

  const SpotComparison& comparison_;
  const std::vector<int>& steps_;
  bool is_daily_;
  std::vector<int> cycles_;  // Where each day or week begins in `steps_`, and then the end.
  std::vector<int> places_;  // For each of `steps_`: its hour, or its month.
  double usual_spread_ = 0;
};

std::vector<std::string> labels_of(std::span<const int> numbers,
                                   fmt::format_string<const int&> format) {
  std::vector<std::string> labels(numbers.size());
  std::ranges::transform(numbers, labels.begin(),
                         [&](const int& number) { return fmt::format(format, number); });
  return labels;
}

}  // namespace

std::vector<SpotChart> spot_charts(const SpotComparison& comparison,
                                   const SpotComparison::Commodity& commodity) {
  const Statistics statistics(comparison, commodity);
  const bool is_daily = commodity.step == kDay;
  std::vector<SpotChart> charts;
  const auto add = [&](SpotChart chart, auto statistic) {
    const std::span<const Numbers> simulated = std::span(commodity.histories).subspan(1);
    chart.observed = (statistics.*statistic)(commodity.histories[0]);
    chart.fitted.resize(chart.observed.size());
    for (const Numbers& history : simulated) {
      add_scaled(chart.fitted, 1.0 / count_of(simulated), (statistics.*statistic)(history));
    }
    charts.push_back(std::move(chart));
  };
  std::array<int, 24> hours{};
  std::iota(hours.begin(), hours.end(), 0);
  add(is_daily
          ? SpotChart{"shape", "Mean price by month", "month", {kMonths.begin(), kMonths.end()}}
          : SpotChart{"shape", "Mean price by hour", "hour", labels_of(hours, "{:02}:00")},
      &Statistics::shape);
  add({"spreads",
       is_daily ? "A week's highest price less its lowest"
                : "A day's three dearest hours less its three cheapest",
       "percentile", labels_of(kPercentiles, "{}%")},
      &Statistics::spread_percentiles);
  add({"autocorrelation", "Autocorrelation about the mean price",
       is_daily ? "lag in days" : "lag in hours", labels_of(statistics.lags(), "{}")},
      &Statistics::autocorrelations);
  add({"spikes",
       fmt::format("Spikes: {} a year with a price far from their median",
                   is_daily ? "weeks" : "days"),
       "usual spreads away", labels_of(kSpikeSizes, "{:+}")},
      &Statistics::spike_counts);
  return charts;
}

}  // namespace pathwise
