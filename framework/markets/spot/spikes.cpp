#include "markets/spot/spikes.hpp"

#include <algorithm>
#include <complex>
#include <numbers>
#include <numeric>
#include <utility>

#include "base/algebra/ranking.hpp"
#include "markets/spot/seasons.hpp"
#include "markets/spot/speeds.hpp"

namespace pathwise {
namespace {

// In standard deviations of the ordinary moves: a spike's peak, and the rest of it.
constexpr double kPeakDeviations = 5;
constexpr double kFlankDeviations = 2;
// Spikes need a factor if a few hold this share of the deviations' variance, or even one the
// second.
constexpr int kFewSpikes = 3;
constexpr double kShareOfFew = 0.1;
constexpr double kShareOfOne = 0.5;

// Three quarters of a normal number's absolute values lie within 1.15 standard deviations.
constexpr double kScaleQuantile = 0.75;
constexpr double kDeviationsAtQuantile = 1.15;

/// A quantile of the values within `reach` steps of each, or of as many at either end. It is
/// computed afresh every reach / 8.
std::vector<double> running_quantile(std::span<const double> values, int reach, double share) {
  const int stride = std::max(reach / 8, 1);
  std::vector<double> quantiles(values.size());
  for (int first = 0; first < count_of(values); first += stride) {
    const int length = std::min(2 * reach + 1, count_of(values));
    const int from = std::clamp(first + stride / 2 - reach, 0, count_of(values) - length);
    std::fill_n(quantiles.begin() + first, std::min(stride, count_of(values) - first),
                quantile_of(values.subspan(from, length), share));
  }
  return quantiles;
}

// The ordinary size of the deviations. It changes over the months and with the hour, so that
// neither a crisis nor a restless evening is taken for spikes.
std::vector<double> ordinary_sizes(const SpotSeries& series, std::span<const double> deviations) {
  std::vector<double> sizes(deviations.size());
  std::ranges::transform(deviations, sizes.begin(), [](double x) { return std::abs(x); });
  const int days = series.steps.are_days() ? 120 : 28;
  std::vector<double> local =
      running_quantile(sizes, days * series.steps.per_day(), kScaleQuantile);
  std::vector<std::vector<double>> by_hour(series.hours());
  for (int step = 0; step < series.size(); ++step) {
    by_hour[series.hour(step)].push_back(local[step] > 0 ? sizes[step] / local[step] : 0);
  }
  std::vector<double> hourly(by_hour.size());
  std::ranges::transform(by_hour, hourly.begin(), [](const std::vector<double>& ratios) {
    return quantile_of(ratios, kScaleQuantile) / kDeviationsAtQuantile;
  });
  for (int step = 0; step < series.size(); ++step) {
    local[step] *= hourly[series.hour(step)];
  }
  return local;
}

// Weights with a mean of 1, by hour or by month, in proportion to the spikes there. Fejér's kernel
// smooths them. There are none unless Rayleigh's test finds the peaks bunched in the cycle.
std::vector<double> cyclic_weights(const SpotSeries& series, const Spikes& spikes, int length,
                                   int harmonics, const auto& place_of) {
  constexpr double kSignificant = 6;  // Exceeded by chance once in 400 times.
  constexpr double kLeastWeight = 0.1;
  const auto wave = [&](int place, int multiple) {
    return std::polar(1.0, 2 * std::numbers::pi * multiple * place / length);
  };
  const auto is_bunched = [&](int multiple) {
    std::complex<double> sum;
    for (const int peak : spikes.peaks) {
      sum += wave(place_of(peak), multiple);
    }
    return std::norm(sum) > kSignificant * count_of(spikes.peaks);
  };
  if (!is_bunched(1) && !is_bunched(2)) {
    return {};
  }
  std::vector<double> masses(length);
  for (int step = 0; step < series.size(); ++step) {
    masses[place_of(step)] += series.weights[step] * std::abs(spikes.sizes[step]);
  }
  const double total = std::reduce(masses.begin(), masses.end());
  std::vector<double> weights(length);
  for (int place = 0; place < length; ++place) {
    for (int other = 0; other < length; ++other) {
      for (int multiple = -harmonics; multiple <= harmonics; ++multiple) {
        weights[place] += masses[other] / total * wave(place - other, multiple).real() *
                          (1 - std::abs(multiple) / (harmonics + 1.0));
      }
    }
    weights[place] = std::max(weights[place], kLeastWeight);
  }
  scale_by(weights, length / std::reduce(weights.begin(), weights.end()));
  return weights;
}

// A spike that fades to the share k at each step has an area of 1 / (1 - k) times its peak. The
// overlap of successive steps is then the share k of the area, also if the spike first builds up.
// The step after a spike counts too, since it still holds some of it.
double fading_rate(const SpotSeries& series, const Spikes& spikes) {
  double overlap = 0;
  double area = 0;
  for (int step = 0; step < series.size(); ++step) {
    const bool is_last = step + 1 == series.size();
    if (const double size = spikes.sizes[step];
        size != 0 && (is_last || series.has_price(step + 1))) {
      const double next = is_last ? 0 : std::copysign(1.0, size) * spikes.deviations[step + 1];
      overlap += series.weights[step] * std::clamp(next, 0.0, std::abs(size));
      area += series.weights[step] * std::abs(size);
    }
  }
  const double kept = std::max(area > 0 ? overlap / area : 0, 0.1);
  return std::max(-std::log(kept) / series.steps.years_per_step(), kSlowestBesideFutures);
}

double mean_absolute(double mean, double deviation) {
  const double ratio = mean / (deviation * std::numbers::sqrt2);
  return mean * std::erf(ratio) +
         deviation * std::numbers::sqrt2 * std::numbers::inv_sqrtpi * std::exp(-ratio * ratio);
}

// Real spikes are skewed, and a normal law with their deviation would often jump the wrong way. So
// the deviation shrinks until the mean absolute size is nearly theirs. It keeps a least size, since
// jumps of one size are slow to value.
Jumps size_law(const SpotSeries& series, const Spikes& spikes, std::span<const double> weights) {
  constexpr double kAllowedExcess = 1.02;
  constexpr double kLeastSpread = 0.4;
  std::array<double, 5> sums{};
  auto& [count, sum, squares, absolute, exposed] = sums;
  for (const int peak : spikes.peaks) {
    const double size = spikes.sizes[peak];
    add_scaled(sums, series.weights[peak],
               std::array{1.0, size, size * size, std::abs(size), std::abs(size) * weights[peak]});
  }
  const double mean = sum / count;
  double deviation = std::sqrt(std::max(squares / count - mean * mean, 0.0));
  while (deviation > 0 && mean_absolute(mean, deviation) > kAllowedExcess * absolute / count) {
    deviation *= 0.98;
  }
  deviation = std::max(deviation, kLeastSpread * std::abs(mean));
  double scale = absolute / exposed;
  // The mean of a lognormal price would otherwise rest on spikes far above any that were seen.
  if (!series.dynamics.is_normal) {
    const double largest =
        std::abs(std::ranges::max(spikes.sizes, {}, [](double size) { return std::abs(size); }));
    scale =
        std::min(scale, largest / (std::ranges::max(weights) * (std::abs(mean) + 2 * deviation)));
  }
  return {.mean = scale * mean, .deviation = scale * deviation};
}

}  // namespace

Spikes find_spikes(const SpotSeries& series, std::span<const double> residuals) {
  // The median is over a day, or over two months, which outlast a cold spell.
  const int reach = series.steps.are_days() ? 28 : series.steps.per_day() / 2;
  std::vector<double> deviations = running_quantile(residuals, reach, 0.5);
  std::ranges::transform(residuals, deviations, deviations.begin(), std::minus());
  const std::vector<double> ordinary = ordinary_sizes(series, deviations);
  Spikes spikes{std::vector<double>(residuals.size())};
  double all_squares = 0;
  for (int step = 0; step < series.size(); ++step) {
    all_squares += series.has_price(step) ? deviations[step] * deviations[step] : 0;
    if (spikes.sizes[step] != 0 || ordinary[step] == 0 ||
        !(std::abs(deviations[step]) > kPeakDeviations * ordinary[step])) {
      continue;
    }
    int& peak = spikes.peaks.emplace_back(step);
    for (const int way : {-1, 1}) {
      for (int other = step; other >= 0 && other < series.size(); other += way) {
        if (std::copysign(1.0, deviations[step]) * deviations[other] <=
            kFlankDeviations * ordinary[other]) {
          break;
        }
        spikes.sizes[other] = series.has_price(other) ? deviations[other] : 0;
        peak = std::abs(deviations[other]) > std::abs(deviations[peak]) ? other : peak;
      }
    }
  }
  const bool matter =
      dot(spikes.sizes, spikes.sizes) >
      (count_of(spikes.peaks) >= kFewSpikes ? kShareOfFew : kShareOfOne) * all_squares;
  spikes.deviations = std::move(deviations);
  return matter ? spikes : Spikes{std::vector<double>(residuals.size())};
}

Factor calibrate_jumps(const SpotSeries& series, const Spikes& spikes) {
  Factor factor{.name = "spikes", .volatility = 0};
  if (!series.steps.are_days()) {
    factor.by_hour = cyclic_weights(series, spikes, kHoursPerDay, 8,
                                    [&](int step) { return series.hour(step); });
  }
  if (covers_the_year(series)) {
    factor.by_month =
        cyclic_weights(series, spikes, 12, 2, [&](int step) { return series.month(step); });
  }
  const std::vector<double> weights = series.weights_of(factor);
  factor.mean_reversion = fading_rate(series, spikes);
  // A jump has partly faded by the end of its step, when it is first seen.
  const double seen = mean_decay(factor.mean_reversion * series.steps.years_per_step());
  const Jumps law = size_law(series, spikes, weights);
  factor.jumps = {.mean = law.mean / seen, .deviation = law.deviation / seen};
  // Shot noise of one sign has the mean: rate x mean size / mean reversion.
  double added = 0;
  double exposed = 0;
  for (int step = 0; step < series.size(); ++step) {
    added += series.weights[step] * std::abs(spikes.sizes[step]);
    exposed += series.has_price(step) ? series.weights[step] * weights[step] : 0;
  }
  factor.jumps.per_year = added / exposed * factor.mean_reversion /
                          mean_absolute(factor.jumps.mean, factor.jumps.deviation);
  return factor;
}

}  // namespace pathwise
