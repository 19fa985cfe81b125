// The spot models of a market's commodities, and their place among its factors.
#pragma once

#include <map>
#include <vector>

#include "data/curves/quoted_curve.hpp"
#include "markets/model/factor_engine.hpp"
#include "markets/spot/spot_model.hpp"
#include "pathwise/calibration.hpp"

namespace pathwise {

/// Whether what the factor leaves out comes from its commodity's spot history, and not its futures.
bool belongs_to_spot_history(const Factor& factor, const SpotSeries& series);

class SpotMarket {
 public:
  /// Calibrates one commodity, and writes its factors to `model`: first the given ones, and then
  /// those that were added. `by_futures` has the same factors as `model`, as its futures alone give
  /// them. Commodities must be added in order. Throws InputError, about `setting`.
  void add(int commodity, SpotSeries series, const FactorParameters& by_futures,
           const Value& setting, int extra_factors, FactorParameters& model);

  /// Sets each model's SpotModel::swings. `curves` are by commodity, and not shaped yet.
  void forecast(std::span<const Curve> curves, const Horizon& horizon);

  /// Calibrates the correlations between different commodities' factors that `given` leaves out.
  /// `model` has the others already, and zeros for these.
  void correlate(const Matrix& given, FactorParameters& model);

  /// By commodity.
  [[nodiscard]] const std::map<int, SpotModel>& models() const { return models_; }

  /// See Calibrated::spot_comparison(). `options` is the price model's table.
  [[nodiscard]] SpotComparison comparison(const Horizon& horizon, const Value& options) const;

 private:
  std::map<int, SpotModel> models_;
  // By commodity, then factor of its SpotModel: its index in the market, or -1.
  std::map<int, std::vector<int>> places_;
  Matrix correlations_;  // The market's.
};

}  // namespace pathwise
