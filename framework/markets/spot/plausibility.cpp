#include "markets/spot/plausibility.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/algebra/ranking.hpp"
#include "data/tables/source.hpp"
#include "markets/spot/seasons.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {
namespace {

struct Limits {
  int fewest_days;
  int longest_gap;  // In days.
};
constexpr Limits kWithinDays{28, 7};
constexpr Limits kByDay{120, 14};

const Limits& limits_of(const SpotHistory& history) {
  return history.steps.are_days() ? kByDay : kWithinDays;
}

void check_times_of_day(const SpotHistory& history, const Value& setting) {
  const PastSteps& steps = history.steps;
  std::vector<int> counts(steps.per_day());
  for (int step = 0; step < steps.count(); ++step) {
    counts[time_of_day(steps.civil(step)) / steps.step()] += history.has_price(step) ? 1 : 0;
  }
  const auto [rarest, commonest] = std::ranges::minmax_element(counts);
  if (2 * *rarest < *commonest) {
    throw setting.error(fmt::format(
        "has no price at {} on most days from {}, so it does not show the shape of a day",
        clock_text((rarest - counts.begin()) * steps.step()), history.dates()));
  }
}

/// The log of a quantile of each day's absolute prices.
struct DailySizes {
  std::vector<double> logs;
  std::vector<Seconds> days;

  /// A quantile of the `length` days from `day` on, less that of as many before.
  [[nodiscard]] double change_at(int day, int length, double share) const {
    const std::span<const double> all = logs;
    return quantile_of(all.subspan(day).first(std::min(length, count_of(all) - day)), share) -
           quantile_of(all.first(day).last(std::min(length, day)), share);
  }
};

DailySizes daily_sizes(const SpotHistory& history, double share) {
  DailySizes sizes;
  std::vector<double> today;
  for (int step = 0; step < history.steps.count(); ++step) {
    if (const double size = std::abs(history.prices[step]); size > 0) {
      today.push_back(std::log(size));
    }
    const Seconds day = midnight(history.steps.civil(step));
    if (!today.empty() && midnight(history.steps.civil(step + 1)) != day) {
      sizes.logs.push_back(quantile_of(today, share));
      sizes.days.push_back(day);
      today.clear();
    }
  }
  return sizes;
}

/// A quantile of the prices' absolute values.
double size_quantile(std::vector<double> prices, double share) {
  std::ranges::transform(prices, prices.begin(), [](double price) { return std::abs(price); });
  return quantile_of(prices, share);
}

/// `ratio` is the size of the spot prices over that of the `others`.
void check_same_unit(double ratio, double limit, std::string_view others,
                     const SpotHistory& history, const Value& setting) {
  if (std::max(ratio, 1 / ratio) > limit) {
    throw setting.error(fmt::format(
        R"(has prices that are about {:.2g} times {}, from {}. If their units differ, give one of )"
        R"(them a "scale")",
        ratio, others, history.dates()));
  }
}

}  // namespace

void check_length(const SpotHistory& history, const Value& setting) {
  const PastSteps& steps = history.steps;
  const int fewest = limits_of(history).fewest_days;
  const int priced = history.price_count();
  if (steps.count() < fewest * steps.per_day() || 2 * priced < fewest * steps.per_day()) {
    throw setting.error(fmt::format(
        "is too short: within the window it has {} prices, from {}, but a fit to {} needs {} days",
        priced, history.dates(), steps.are_days() ? "daily prices" : "the prices within a day",
        fewest));
  }
}

void check_gaps(const SpotHistory& history, const Value& setting) {
  const PastSteps& steps = history.steps;
  const Source source(setting);
  const int longest = limits_of(history).longest_gap;
  const bool allows_gaps = source.has("interpolate") && !source.is_false("interpolate");
  for (int step = 1, last = 0; step < steps.count() && !allows_gaps; ++step) {
    if (!history.has_price(step)) {
      continue;
    }
    if (step - last - 1 > longest * steps.per_day()) {
      throw setting.error(fmt::format(
          "has a gap: no prices from {}, which is over {} days. Add them, or shorten the window "
          R"(with "spot_history_years", or to fit without them {})",
          steps.dates(last + 1, step - 1), longest, source.advice("interpolate", "hold")));
    }
    last = step;
  }
  check_times_of_day(history, setting);
}

void check_reaches_start(const SpotHistory& history, const Horizon& horizon, const Value& setting) {
  const Seconds last = history.steps.civil(history.steps.count() - 1);
  if (const Seconds age = (midnight(horizon.start()) - midnight(last)) / kDay;
      age > kByDay.longest_gap) {
    throw setting.error(fmt::format(
        R"(has a gap: its last price is of {}, {} days before "simulation.start", {}. Add the )"
        R"(later prices, or give today's as "spot")",
        date_text(last), age, date_text(horizon.start())));
  }
  const auto last_day = std::span(history.prices).last(history.steps.per_day());
  if (!history.steps.are_days() && std::ranges::count(last_day, 0.0) == std::ssize(last_day)) {
    throw setting.error(fmt::format(
        "ends with 24 hours of zeros, on {}. If those prices are not yet published, remove them. "
        R"(If they are real, give today's as "spot")",
        date_text(last)));
  }
}

// Spikes and cold spells pass within days, and a crisis builds up over weeks. So this compares the
// median daily high of the fortnights before and after each day, and asks for most of the change
// overnight, and in ordinary hours too. The change must be far larger than is usual in this market.
// Less will do if it holds over two months as well.
void check_one_unit(const SpotHistory& history, const Value& setting, double least_factor) {
  constexpr int kFortnight = 14;
  constexpr double kLeastShare = 0.6;
  const DailySizes sizes = daily_sizes(history, 1);
  const DailySizes ordinary = daily_sizes(history, 0.75);
  const std::vector<double>& logs = sizes.logs;
  std::vector<double> changes(logs.size());
  for (int day = kFortnight / 2; day + kFortnight / 2 <= count_of(logs); ++day) {
    changes[day] = std::abs(sizes.change_at(day, kFortnight, 0.5));
  }
  // No real market that we have seen exceeds these.
  const double usual = quantile_of(changes, 0.5);
  const double sudden_limit = std::max(14 * usual, std::log(least_factor));
  const double lasting_limit = std::max(5 * usual, std::log(std::max(least_factor, 4.5)));
  const double limit_at_ends = std::log(7.0);  // There, a cold spell cannot be seen to pass.
  int found = 0;
  double largest = 0;
  for (int day = 1; day < count_of(logs) && (found == 0 || day < found + kFortnight); ++day) {
    const double sign = std::copysign(1.0, sizes.change_at(day, kFortnight, 0.5));
    const double overnight = sign * (logs[day] - logs[day - 1]);
    const double lasting =
        std::min(changes[day], sign * sizes.change_at(day, 4 * kFortnight, 0.75));
    const bool has_lasted = std::min(day, count_of(logs) - day) >= 2 * kFortnight;
    const bool is_large = has_lasted ? changes[day] > sudden_limit || lasting > lasting_limit
                                     : changes[day] > std::max(sudden_limit, limit_at_ends);
    const bool moves_all_hours =
        sign * ordinary.change_at(day, kFortnight, 0.5) > kLeastShare * changes[day];
    if (moves_all_hours && overnight > std::max(largest, kLeastShare * changes[day]) && is_large) {
      found = day;
      largest = overnight;
    }
  }
  if (found > 0) {
    throw setting.error(fmt::format(
        "seems to change its unit or currency between {} and {}: from then on its prices are about "
        R"({:.2g} times those before. Convert them, or shorten the window with "spot_history_years". )"
        R"(If the market really moved so, set "unusual_volatility" to true)",
        date_text(sizes.days[found - 1]), date_text(sizes.days[found]),
        std::exp(sizes.change_at(found, kFortnight, 0.5))));
  }
}

// The largest real spikes are about 200 times the usual high prices, or 10 among daily ones.
void check_no_absurd_price(const SpotHistory& history, const Value& setting) {
  const double high = size_quantile(history.prices, 0.9);
  const double limit = high * (history.steps.are_days() && !history.averages_days ? 40 : 400);
  const auto is_absurd = [&](double price) { return std::abs(price) > limit && high > 0; };
  if (const auto first = std::ranges::find_if(history.prices, is_absurd);
      first != history.prices.end()) {
    const auto step = first - history.prices.begin();
    throw setting.error(fmt::format(
        "has the price {:.7g} on {}, though nine in ten are below {:.4g}. Is that a typing error, "
        R"(or another unit? If it is real, set "unusual_volatility" to true)",
        history.prices[step], date_text(history.steps.civil(step)), high));
  }
}

Remarks warnings_on_last_price(const SpotHistory& history, const Horizon& horizon,
                               const Value& setting) {
  const PastSteps& steps = history.steps;
  const int last = steps.count() - 1;
  Remarks remarks;
  if (horizon.time(0) - steps.moment(last) > (steps.are_days() ? 4 * kDay + kHour : kDay)) {
    remarks.warn(setting.error(fmt::format(
        "ends on {}, and its last price is taken for today's, {}. Add the later prices, or give "
        R"("spot")",
        date_text(steps.civil(last)), date_text(horizon.start()))));
  }
  return remarks;
}

void check_unit_of_futures(const SpotSeries& series, const Value& setting) {
  constexpr double kLargestRatio = 2.8;
  std::vector<double> ratios(series.prices.size());
  std::ranges::transform(series.prices, series.front, ratios.begin(),
                         [](double spot, double front) { return std::abs(spot / front); });
  check_same_unit(quantile_of(ratios, 0.5), kLargestRatio, R"(the front contract's in "history")",
                  series, setting);
}

Remarks remarks_on_use(const SpotSeries& series, const Curve& curve, const Horizon& horizon,
                       const Value& setting) {
  constexpr double kLargestRatio = 8;
  const double ratio = size_quantile(series.prices, 0.75) / size_quantile(curve.prices, 0.75);
  if (!curve.stages.empty() && !series.has_futures() && std::isnormal(ratio)) {
    check_same_unit(ratio, kLargestRatio, "those of today's curve", series, setting);
  }
  Remarks remarks;
  if (!covers_the_year(series)) {
    remarks.warn(setting.error(
        fmt::format("has prices only from {}, which leaves out a month of the year, so every "
                    "season is taken to be like that time",
                    series.dates())));
  }
  if (!series.steps.are_days() && series.steps.step() > horizon.delivery(1) - horizon.delivery(0)) {
    remarks.warn(
        setting.error(fmt::format("has a price for every {} minutes, so the moves between shorter "
                                  "stages are interpolated by the model, and not fitted",
                                  series.steps.step() / kMinute)));
  }
  return remarks;
}

}  // namespace pathwise
