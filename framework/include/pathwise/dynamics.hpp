// Optional capabilities through which a price model describes its dynamics.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "pathwise/batch.hpp"
#include "pathwise/component.hpp"

namespace pathwise {

/// Capability of a price model: a path can be taken one step further. Without it, each inner sample
/// simulates the whole horizon again. It must give the prices that simulate() gives.
class PATHWISE_API SingleStep {
 public:
  static constexpr std::string_view kName = "single_step";

  /// The size of the model's Markov state, including factors that prices do not reveal. The state
  /// is all zero at stage 0.
  [[nodiscard]] virtual int state_size() const = 0;

  /// Advances `state` (a row per entry) from `stage` to the next. `normals` has a row per shock.
  virtual void step(int stage, Rows<const double> normals, Rows<double> state) const = 0;

  /// Fills `curves`, given the state of their stage.
  virtual void write_curves(Rows<const double> state, const WritableCurves& curves) const = 0;

 protected:
  ~SingleStep() = default;
};

/// One component of a Gaussian mixture. With a variance of zero it is a point mass.
struct NormalPart {
  double probability = 0;
  double mean = 0;
  double variance = 0;
};

/// Capability of a price model whose curves follow from a few factors x, which start at zero.
///
/// Over a step, x becomes decay * x + mixing z + jumps, where z are the step's shocks. At stage t,
/// the level of the price for delivery at T is its mean level plus the sum over the factors of
/// weight * decay^(T - t) * x. The level is the price's log, or under normal dynamics the price.
class PATHWISE_API FactorDynamics {
 public:
  static constexpr std::string_view kName = "factor_dynamics";

  [[nodiscard]] virtual bool is_normal(int commodity) const = 0;
  [[nodiscard]] virtual double mean_level(int stage, int commodity, int delivery) const = 0;
  /// Writes the weight of each factor in the level of one contract.
  virtual void weights(int commodity, int delivery, std::span<double> out) const = 0;

  /// The share of each factor that is left after one step, in [0, 1].
  [[nodiscard]] virtual std::span<const double> decays() const = 0;
  /// A row per factor and a column per shock. The columns of the shocks that drive jumps are zero.
  [[nodiscard]] virtual Rows<const double> mixing() const = 0;

  /// The distribution of what jumps add to a factor over `steps` steps, less its mean. It is empty
  /// if the factor has no jumps. Jumps are independent of everything else.
  [[nodiscard]] virtual std::vector<NormalPart> jumps(int /*factor*/, int /*steps*/) const {
    return {};
  }

 protected:
  ~FactorDynamics() = default;
};

}  // namespace pathwise
