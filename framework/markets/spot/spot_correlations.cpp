#include "markets/spot/spot_correlations.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "markets/spot/variogram.hpp"

namespace pathwise {
namespace {

// A correlation is drawn to zero as by a prior of this standard deviation, which matters only where
// the data say little.
constexpr double kPriorDeviation = 0.4;
// A day of hours says about as much as this many days of daily prices.
constexpr int kMovesPerDay = 4;

/// One model's residuals on the steps of a series whose steps are no shorter. A longer step has the
/// mean of those within it.
std::vector<double> residuals_on(const SpotSeries& coarse, const SpotModel& model) {
  std::vector<double> means(coarse.size());
  std::vector<int> counts(coarse.size());
  for (int step = 0; step < model.series.size(); ++step) {
    const int place = coarse.steps.index_of(model.series.steps.moment(step));
    if (place >= 0 && place < coarse.size() && model.series.has_price(step)) {
      means[place] += (model.residuals[step] - means[place]) / ++counts[place];
    }
  }
  std::ranges::transform(means, counts, means.begin(),
                         [](double mean, int count) { return count > 0 ? mean : kNoPrice; });
  return means;
}

// (mean |a + b|² - mean |a - b|²) over their sum, for moves of equal mean size, after Gnanadesikan
// and Kettenring. It is the correlation of normal moves, and a few large ones do not decide it.
double robust_correlation(std::span<const std::array<double, 3>> moves) {
  std::array<double, 2> sizes{1e-300, 1e-300};
  for (const auto& [a, b, weight] : moves) {
    add_scaled(sizes, weight, std::array{std::abs(a), std::abs(b)});
  }
  double together = 1e-100;
  double apart = 1e-100;
  for (const auto& [a, b, weight] : moves) {
    together += weight * std::abs(a / sizes[0] + b / sizes[1]);
    apart += weight * std::abs(a / sizes[0] - b / sizes[1]);
  }
  return (together * together - apart * apart) / (together * together + apart * apart);
}

/// The moves of one lag that begin in one hour of the day.
struct Cell {
  const SpotSeries& series;
  int hour = 0;
  int lag = 0;

  [[nodiscard]] double covariance(const Factor& one, const Factor& other) const {
    const auto weights = [&](const Factor& factor) {
      const int last = static_cast<int>((hour + lag * series.steps.step() / kHour) % kHoursPerDay);
      return count_of(factor.by_hour) == series.hours()
                 ? std::pair(factor.by_hour[hour], factor.by_hour[last])
                 : std::pair(mean_hourly_weight(factor), mean_hourly_weight(factor));
    };
    return one.volatility * other.volatility *
           covariance_of_moves(one.mean_reversion, weights(one), other.mean_reversion,
                               weights(other), lag * series.steps.years_per_step());
  }

  /// The standard deviation of a factor's mean over one of the cell's steps, as a share of its own.
  [[nodiscard]] double averaged(const Factor& factor, const SpotModel& model) const {
    const double x = factor.mean_reversion * series.steps.years_per_step();
    return model.series.steps.step() < series.steps.step() && x > 1e-6
               ? std::sqrt(2 * (1 - mean_decay(x)) / x)
               : 1;
  }

  [[nodiscard]] double deviation(const SpotModel& model) const {
    double variance = 1e-300;
    for (const Factor& factor : model.factors) {
      variance += std::pow(averaged(factor, model), 2) * covariance(factor, factor);
    }
    return std::sqrt(variance);
  }
};

class BlockBuilder {
 public:
  BlockBuilder(const PlacedSpotModel& one, const PlacedSpotModel& other, const Matrix& given)
      : one_(one), other_(other), given_(given) {
    for_each_pair([&](int i, int j, const Factor& /*a*/, const Factor& /*b*/) {
      if (is_left_out(given[i][j])) {
        block_.entries.emplace_back(i, j);
      }
    });
    block_.gram = Matrix(count_of(block_.entries), count_of(block_.entries));
    block_.moments.resize(block_.entries.size());
  }

  void add(const Cell& cell, double observed, double weight) {
    const double scale = cell.deviation(one_.model) * cell.deviation(other_.model);
    std::vector<double> terms;
    for_each_pair([&](int i, int j, const Factor& a, const Factor& b) {
      const double term = cell.averaged(a, one_.model) * cell.averaged(b, other_.model) *
                          cell.covariance(a, b) / scale;
      if (is_left_out(given_[i][j])) {
        terms.push_back(term);
      } else {
        observed -= given_[i][j] * term;
      }
    });
    for (int row = 0; row < count_of(terms); ++row) {
      add_scaled(block_.gram[row], weight * terms[row], terms);
    }
    add_scaled(block_.moments, weight * observed, terms);
    total_weight_ += weight;
  }

  /// `moves` is the number of independent ones behind the targets.
  CorrelationBlock finish(double moves) && {
    scale_by(block_.gram.all(), 1 / total_weight_);
    scale_by(block_.moments, 1 / total_weight_);
    for (int row = 0; row < block_.gram.rows(); ++row) {
      block_.gram[row][row] += 1 / (kPriorDeviation * kPriorDeviation * std::max(moves, 1.0));
    }
    return std::move(block_);
  }

 private:
  void for_each_pair(const auto& visit) const {
    for (int k = 0; k < count_of(one_.places); ++k) {
      for (int l = 0; l < count_of(other_.places); ++l) {
        const Factor& a = one_.model.factors[k];
        const Factor& b = other_.model.factors[l];
        if (one_.places[k] >= 0 && other_.places[l] >= 0 && a.volatility * b.volatility > 0) {
          visit(one_.places[k], other_.places[l], a, b);
        }
      }
    }
  }

  const PlacedSpotModel& one_;
  const PlacedSpotModel& other_;
  const Matrix& given_;
  CorrelationBlock block_;
  double total_weight_ = 1e-300;
};

}  // namespace

CorrelationBlock spot_correlation_block(const PlacedSpotModel& one, const PlacedSpotModel& other,
                                        const Matrix& given) {
  const SpotSeries& series = one.model.series.steps.step() >= other.model.series.steps.step()
                                 ? one.model.series
                                 : other.model.series;
  const std::vector<double> first = residuals_on(series, one.model);
  const std::vector<double> second = residuals_on(series, other.model);
  BlockBuilder builder(one, other, given);
  for (const int lag : lags_of(series)) {
    std::vector<std::vector<std::array<double, 3>>> by_hour(series.hours());
    for (int step = 0; step + lag < series.size(); ++step) {
      const std::array moves{first[step + lag] - first[step], second[step + lag] - second[step],
                             series.weights[step]};
      if (!std::isnan(moves[0] + moves[1])) {
        by_hour[series.hour(step)].push_back(moves);
      }
    }
    for (int hour = 0; hour < series.hours(); ++hour) {
      if (count_of(by_hour[hour]) >= kFewestMoves) {
        builder.add({series, hour, lag}, robust_correlation(by_hour[hour]),
                    std::pow(weight_of_lag(series.steps, lag), 2));
      }
    }
  }
  int shared = 0;
  for (int step = 0; step < series.size(); ++step) {
    shared += std::isnan(first[step] + second[step]) ? 0 : 1;
  }
  return std::move(builder).finish(
      series.steps.are_days() ? shared : 1.0 * kMovesPerDay * shared / series.steps.per_day());
}

}  // namespace pathwise
