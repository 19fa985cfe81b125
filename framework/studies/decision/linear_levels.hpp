// A price model in the form that a Kalman filter needs. A price's *level* is its log, or under
// normal dynamics the price itself. Every level is linear in a state, which starts at zero.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/algebra/mixture.hpp"
#include "pathwise/problem.hpp"
#include "pathwise/toolkit/matrix.hpp"

namespace pathwise {

class LinearLevels {
 public:
  /// Over a step, the state x becomes decays * x + drift + mixing z + jumps.
  struct Step {
    std::vector<double> decays;
    std::vector<double> drift;
    Matrix mixing;               ///< A row per entry of the state, and a column per shock z.
    std::vector<Mixture> jumps;  ///< By entry of the state; empty where it has none.

    /// The covariance of what the step adds to two weighted sums of the state.
    [[nodiscard]] double covariance(std::span<const double> a, std::span<const double> b) const;
  };

  /// `problem` must outlive the result. Throws InputError unless its price model offers
  /// FactorDynamics or GaussianLogPrices.
  static std::unique_ptr<const LinearLevels> of(const Problem& problem);

  virtual ~LinearLevels() = default;

  [[nodiscard]] virtual int size() const = 0;
  [[nodiscard]] virtual bool is_normal(int commodity) const = 0;
  /// From `stage` to the next, which must lie within the horizon.
  [[nodiscard]] virtual Step step(int stage) const = 0;

  /// Whether it knows how deliveries beyond the horizon move. Otherwise they move as the last stage
  /// does.
  [[nodiscard]] virtual bool reaches_beyond_horizon() const = 0;

  /// A level is base() plus the dot product of exposure() and the state. Beyond the horizon there
  /// is no curve, so there it is the level's change since stage 0.
  [[nodiscard]] virtual double base(int stage, int commodity, int delivery) const = 0;
  [[nodiscard]] virtual std::vector<double> exposure(int stage, int commodity,
                                                     int delivery) const = 0;
};

}  // namespace pathwise
