// A lognormal market whose whole curve follows from a few factors.
#pragma once

#include <span>
#include <string_view>

#include "pathwise/batch.hpp"

namespace pathwise {

/// Capability of the built-in models, beside GaussianLogPrices. That alone describes a market by
/// every pair of a step and a delivery; this does so in a size that is linear in the stages.
///
/// Over a step, x becomes decay * x + mixing z. At stage t, the log price for delivery at T is its
/// median's plus the sum over the factors of weight * decay^(T - t) * x.
class FadingFactors {
 public:
  static constexpr std::string_view kName = "pathwise.fading_factors";

  /// By factor, in [0, 1].
  [[nodiscard]] virtual std::span<const double> decays() const = 0;
  /// A row per factor and a column per shock.
  [[nodiscard]] virtual Rows<const double> mixing() const = 0;
  /// Writes a number per factor.
  virtual void weights(int commodity, int delivery, std::span<double> out) const = 0;

 protected:
  ~FadingFactors() = default;
};

}  // namespace pathwise
