#include "markets/spot/spot_model.hpp"

#include <algorithm>
#include <utility>

#include "markets/spot/choose_factors.hpp"
#include "markets/spot/match_spreads.hpp"
#include "markets/spot/speeds.hpp"
#include "markets/spot/spikes.hpp"

namespace pathwise {
namespace {

// Spikes distort the shape, and the shape decides what is a spike. So they are found in turns.
constexpr int kSeparations = 3;
// A history that follows its shape this closely has only rounding left.
constexpr double kRounding = 1e-7;

// A mean price lies above the mean of its log, so each hour's residuals are centred.
std::vector<double> residuals_of(const SpotSeries& series, std::span<const double> prices,
                                 const SpotShape& shape) {
  const Dynamics& dynamics = series.dynamics;
  std::vector<double> residuals = shape.expected(series);
  std::vector<std::pair<double, double>> sums(series.hours());
  for (int step = 0; step < series.size(); ++step) {
    const bool is_exact =
        std::abs(prices[step] - residuals[step]) <= kRounding * std::abs(prices[step]);
    residuals[step] = is_exact ? 0 : dynamics.level(prices[step]) - dynamics.level(residuals[step]);
    if (auto& [sum, weight] = sums[series.hour(step)]; series.has_price(step)) {
      sum += series.weights[step] * residuals[step];
      weight += series.weights[step];
    }
  }
  for (int step = 0; step < series.size(); ++step) {
    residuals[step] -= sums[series.hour(step)].first / sums[series.hour(step)].second;
  }
  return residuals;
}

/// Returns the spikes, and writes the prices without them.
Spikes separate_spikes(const SpotSeries& series, std::vector<double>& calm) {
  const Dynamics& dynamics = series.dynamics;
  Spikes spikes;
  for (int turn = 0; turn < kSeparations && (turn == 0 || !spikes.peaks.empty()); ++turn) {
    spikes = find_spikes(series, residuals_of(series, series.prices, SpotShape(series, calm)));
    std::ranges::transform(
        series.prices, spikes.sizes, calm.begin(), [&](double price, double size) {
          return size == 0 ? price : dynamics.price(dynamics.level(price) - size);
        });
  }
  return spikes;
}

bool has_jumps(const Factor& factor) { return factor.jumps.per_year > 0; }

// After the time in which it fades to a half.
std::string name_by_speed(const Factor& factor, const PastSteps& steps) {
  const double days = 365 * std::numbers::ln2 / factor.mean_reversion;
  return days < 0.7 && !steps.are_days() ? "hours"
         : days < 7                      ? "days"
         : days < 45                     ? "weeks"
                                         : "months";
}

}  // namespace

SpotModel calibrate_spot_model(SpotSeries series, const SpotModelRequest& request) {
  const bool adds_factors = std::ranges::all_of(request.given, [](const Factor& factor) {
    return factor.mean_reversion <= kFastestCalibrated ||
           (has_jumps(factor) && factor.volatility == 0);
  });
  const bool adds_jumps = adds_factors && std::ranges::none_of(request.given, has_jumps);
  std::vector<double> calm = series.prices;
  const Spikes spikes = adds_jumps || std::ranges::any_of(request.given, has_jumps)
                            ? separate_spikes(series, calm)
                            : Spikes();
  SpotShape shape(series, calm);
  std::vector<double> residuals = residuals_of(series, calm, shape);

  std::vector<Factor> given{request.background};
  given.insert(given.end(), request.given.begin(), request.given.end());
  for (Factor& factor : given) {
    factor.jumps = {};  // The calm prices have none.
  }
  std::vector<Factor> factors =
      choose_factors(series, residuals, given, adds_factors, request.extra_factors);
  std::ranges::stable_sort(std::span(factors).subspan(given.size()), {}, &Factor::mean_reversion);
  std::vector<int> scaled;
  for (int k = 0; k < count_of(factors); ++k) {
    factors[k].name = k < count_of(given) ? given[k].name : name_by_speed(factors[k], series.steps);
    if (is_fast(factors[k]) && (k >= count_of(given) || is_left_out(given[k].volatility))) {
      scaled.push_back(k);
    }
  }
  match_spreads(series, calm, shape.expected(series), scaled, factors, request.setting);

  for (int k = 0; k < count_of(request.given); ++k) {
    factors[k + 1].jumps = request.given[k].jumps;
  }
  if (!spikes.peaks.empty()) {
    const Factor jumps = calibrate_jumps(series, spikes);
    shape.add_spikes(series, calm, jumps);
    if (adds_jumps) {
      factors.push_back(jumps);
      match_spreads(series, series.prices, shape.expected(series),
                    std::array{count_of(factors) - 1}, factors, request.setting);
    }
  }
  return {std::move(series), std::move(shape), std::move(residuals), std::move(factors)};
}

}  // namespace pathwise
