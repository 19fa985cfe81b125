#include "markets/spot/match_spreads.hpp"

#include <algorithm>
#include <utility>

#include "markets/spot/simulated_history.hpp"
#include "markets/spot/spreads.hpp"

namespace pathwise {
namespace {

// A smaller mismatch than the first is sampling noise, and is left. Any other is brought within
// the second.
constexpr double kNoise = 0.02;
constexpr double kCloseEnough = 0.005;
constexpr int kMaxTrials = 4;
constexpr double kLeastScale = 0.4;
constexpr double kLargestScale = 2;

/// The mean spread of some histories, whose prices arrive step by step.
class MeanSpread {
 public:
  MeanSpread(const SpotSeries& series, int histories)
      : series_(series), cycle_(histories, 2 * series.steps.per_day() + 7) {}

  void add(int step, std::span<const double> prices) {
    if (series_.has_price(step)) {
      for (int history = 0; history < cycle_.rows(); ++history) {
        cycle_[history][filled_] = prices[history];
      }
      ++filled_;
    }
    const PastSteps& steps = series_.steps;
    if (filled_ > 0 && cycle_of(steps.civil(step + 1), steps.step()) !=
                           cycle_of(steps.civil(step), steps.step())) {
      for (int history = 0; history < cycle_.rows(); ++history) {
        sum_ += series_.weights[step] * spread_of(cycle_[history].first(filled_));
        weight_ += series_.weights[step];
      }
      filled_ = 0;
    }
  }

  [[nodiscard]] double mean() const { return sum_ / weight_; }

 private:
  const SpotSeries& series_;
  Matrix cycle_;  // By history: the prices of the day or week so far.
  int filled_ = 0;
  double sum_ = 0;
  double weight_ = 0;
};

std::vector<Factor> with_scale(std::vector<Factor> factors, std::span<const int> scaled,
                               double scale) {
  for (const int index : scaled) {
    factors[index].volatility *= scale;
    factors[index].jumps.per_year *= scale;
  }
  return factors;
}

}  // namespace

void match_spreads(const SpotSeries& series, std::span<const double> prices,
                   std::vector<double> expected, std::span<const int> scaled,
                   std::vector<Factor>& factors, const Value& setting) {
  if (scaled.empty()) {
    return;
  }
  MeanSpread real(series, 1);
  for (int step = 0; step < series.size(); ++step) {
    real.add(step, prices.subspan(step, 1));
  }
  const ForwardCurves curves{{std::move(expected)}};
  const auto mismatch = [&](double scale) {
    FactorParameters model;
    model.add_commodity(with_scale(factors, scaled, scale), series.dynamics.is_normal, setting);
    MeanSpread simulated(series, kBatch);
    simulate_history(series.steps, curves, std::move(model),
                     [&](int step, Rows<const double> paths) { simulated.add(step, paths[0]); });
    return simulated.mean() / real.mean() - 1;
  };
  // The secant method. At first it takes the scaled factors to make half of the spread.
  double scale = 1;
  double slope = 0.5;
  double error = mismatch(scale);
  for (int trial = 0; trial < kMaxTrials && std::abs(error) > (trial == 0 ? kNoise : kCloseEnough);
       ++trial) {
    const double next = std::clamp(scale - error / slope, kLeastScale, kLargestScale);
    if (next == scale || slope <= 0) {
      break;
    }
    const double next_error = mismatch(next);
    slope = (next_error - error) / (next - scale);
    scale = next;
    error = next_error;
  }
  factors = with_scale(std::move(factors), scaled, scale);
}

}  // namespace pathwise
