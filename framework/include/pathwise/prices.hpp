// Price models: the forward curves along a path, and the discount factors.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/batch.hpp"
#include "pathwise/component.hpp"

namespace pathwise {

/// Risk-neutral dynamics: every forward price is a martingale.
class PATHWISE_API PriceModel : public Component {
 public:
  [[nodiscard]] virtual std::vector<std::string> commodities() const = 0;

  /// Today's price for delivery at a stage.
  [[nodiscard]] virtual double initial_forward(int commodity, int delivery) const = 0;

  /// Today's value of one unit of money paid at a stage; 1 at stage 0.
  [[nodiscard]] virtual double discount(int stage) const = 0;

  /// How many independent standard normal numbers one step of one path needs.
  [[nodiscard]] virtual int shocks() const = 0;

  /// Fills `curves[stage]` for every stage, with as many maturities as each view holds.
  /// Row `stage * shocks() + k` of `normals` drives the step from `stage` to `stage + 1`. The
  /// framework draws the numbers, so a path must depend on its own column and on nothing else.
  /// It sends some paths into the tails, with numbers up to 8, or 40 under GaussianLogPrices or
  /// FactorDynamics.
  virtual void simulate(Rows<const double> normals,
                        std::span<const WritableCurves> curves) const = 0;
};

/// Capability of a price model: over a step, a log forward price moves by s.z - |s|^2 / 2, where
/// z is standard normal and the loadings s do not depend on the path.
class PATHWISE_API GaussianLogPrices {
 public:
  static constexpr std::string_view kName = "gaussian_log_prices";

  /// Writes s, PriceModel::shocks() numbers, for the step from `stage` to `stage + 1`.
  /// `delivery` is after `stage`.
  virtual void loadings(int stage, int commodity, int delivery, std::span<double> out) const = 0;

 protected:
  ~GaussianLogPrices() = default;
};

/// Capability of a price model, needed for deltas. A model that offers GaussianLogPrices need not
/// offer it: the answer is then spot / initial forward.
class PATHWISE_API SpotSensitivity {
 public:
  static constexpr std::string_view kName = "spot_sensitivity";

  /// Writes, a row per commodity, the derivative of each path's spot price with respect to
  /// today's forward price of that commodity and stage.
  virtual void spot_sensitivity(const Curves& curves, Rows<double> out) const = 0;

 protected:
  ~SpotSensitivity() = default;
};

/// Capability of a price model: what it costs to trade at its spot prices. The framework charges
/// the asset half of the spread on each unit that it buys or sells. The toolkit's MarketModel
/// offers it.
class PATHWISE_API BidAsk {
 public:
  static constexpr std::string_view kName = "bid_ask";

  /// The ask less the bid.
  [[nodiscard]] virtual double spread(int commodity) const = 0;

 protected:
  ~BidAsk() = default;
};

}  // namespace pathwise
