#include "markets/calibration/exposures.hpp"

#include <algorithm>
#include <cmath>

#include "markets/calibration/commodity_calibration.hpp"

namespace pathwise {

// A stage that is decided late in its delivery counts as decided in the middle.
Exposures::Exposures(const Returns& returns, const Horizon& horizon)
    : returns_(returns),
      stage_years_(1 / horizon.stages_per_year()),
      lead_years_(std::max(
          stage_years_ / 2 - (horizon.time(0) - horizon.delivery(0)) / (365.0 * kDay), 0.0)),
      counts_(13, count_of(returns.columns)) {
  for (const Returns::Season& season : returns.seasons) {
    for (int column = 0; column < counts_.columns(); ++column) {
      counts_[0][column] += season.positions[column].count;
      counts_[season.month + 1][column] += season.positions[column].count;
    }
  }
}

// Each effect is taken at the end of the season. of_pairs() averages over the time before that.
Matrix Exposures::effects(std::span<const Factor> factors, const Returns::Season& season,
                          int month) const {
  const auto [first, count] = returns_.columns_of(factors[0].commodity);
  const int months = returns_.columns[first].length;
  const double length = months / 12.0;
  const double spread = std::max(length - stage_years_, 0.0);
  Matrix effects(count_of(factors), count);
  for (int k = 0; k < effects.rows(); ++k) {
    const Factor& factor = factors[k];
    const double averaged = mean_decay(factor.mean_reversion * spread);
    // Under stages that are longer than a contract, a factor's decay is run backward to the nearest
    // ones. That would blow up a fast factor, which they hardly see.
    const double earliest =
        factor.mean_reversion > kFastestCalibrated ? 0 : std::min(length / 2 - lead_years_, 0.0);
    for (int column = 0; column < count; ++column) {
      const Returns::Position& position = season.positions[first + column];
      if (position.count == 0) {
        continue;
      }
      const double nearest =
          std::max(position.years - lead_years_ - (spread + season.width) / 2, earliest);
      const double weight = factor.has_weights()
                                ? mean_weight_of(factor, position.delivery, months,
                                                 std::max(0.5 - 6 * stage_years_, 0.0))
                                : 1;
      effects[k][column] = std::sqrt(position.count / counts_[month + 1][first + column]) * weight *
                           averaged * std::exp(std::min(-factor.mean_reversion * nearest, 10.0));
    }
  }
  return effects;
}

Matrix Exposures::of_pairs(std::span<const Factor> first, std::span<const Factor> second,
                           int month) const {
  const int rows = returns_.columns_of(first[0].commodity).second;
  const int columns = returns_.columns_of(second[0].commodity).second;
  Matrix pairs(count_of(first) * count_of(second), rows * columns);
  for (const Returns::Season& season : returns_.seasons) {
    if (month >= 0 && season.month != month) {
      continue;
    }
    const Matrix left = effects(first, season, month);
    const Matrix right = first.data() == second.data() ? left : effects(second, season, month);
    for (int pair = 0; pair < pairs.rows(); ++pair) {
      const auto [k, l] = std::div(pair, count_of(second));
      const double averaged =
          mean_decay((first[k].mean_reversion + second[l].mean_reversion) * season.width);
      const Rows<double> block(pairs[pair].data(), rows, columns);
      for (int row = 0; row < rows; ++row) {
        add_scaled(block[row], averaged * left[k][row], right[l]);
      }
    }
  }
  return pairs;
}

}  // namespace pathwise
