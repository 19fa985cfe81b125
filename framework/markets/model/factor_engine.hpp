// The engine of a FactorModel: it simulates the factors, and computes forward curves from them.
//
// A drift keeps each forward price a martingale.
#pragma once

#include <array>
#include <map>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "markets/jumps/jump_process.hpp"
#include "markets/model/factor_parameters.hpp"
#include "pathwise/toolkit/horizon.hpp"

namespace pathwise {

class FactorEngine final : public FactorDynamics, public GaussianLogPrices, public SpotSensitivity {
 public:
  static constexpr int kMaxFactors = 20;  ///< Per commodity.

  /// `curves` must outlive it, and no parameter may still be kLeftOut. Throws InputError.
  FactorEngine(const Horizon& horizon, const ForwardCurves& curves, FactorParameters parameters);

  [[nodiscard]] int shocks() const { return mixing_.columns(); }
  [[nodiscard]] int state_size() const { return count_of(model_.factors); }
  void step(int stage, Rows<const double> normals, Rows<double> state) const;
  void write_curves(Rows<const double> state, const WritableCurves& curves) const;
  /// Gives a capability that the engine provides for its model, or null.
  [[nodiscard]] const void* capability(std::string_view name) const;

  [[nodiscard]] bool is_normal(int commodity) const override { return model_.is_normal[commodity]; }
  [[nodiscard]] double mean_level(int stage, int commodity, int delivery) const override;
  void weights(int commodity, int delivery, std::span<double> out) const override;
  [[nodiscard]] std::span<const double> decays() const override { return step_decays_; }
  [[nodiscard]] Rows<const double> mixing() const override { return mixing_; }
  [[nodiscard]] Mixture jumps(int factor, int steps) const override;

  void loadings(int stage, int commodity, int delivery, std::span<double> out) const override;
  void spot_sensitivity(const Curves& curves, Rows<double> out) const override;

 private:
  using Effects = std::array<double, kMaxFactors>;  // By factor of one commodity.

  void tabulate(const Horizon& horizon);
  void add_jumps(int stages);
  void factorise_step();

  /// Writes how each factor moves a price's level, and gives the drift of a log price so far.
  double effects_on(int stage, int commodity, int delivery, Effects& effects) const;
  /// The covariance that two factors' Brownian parts build up over `stages` steps.
  [[nodiscard]] double covariance(int i, int j, int stages) const;
  [[nodiscard]] double weight(int factor, int delivery) const {
    return weights_[factor].empty() ? 1 : weights_[factor][delivery];
  }

  const ForwardCurves& curves_;
  double step_;  // In years.
  FactorParameters model_;
  std::map<int, JumpProcess> jumps_;          // By factor. They take the last shocks.
  std::vector<double> step_decays_;           // By factor.
  Matrix decays_;                             // By stages ahead, then factor.
  std::vector<std::vector<double>> weights_;  // By factor, then delivery; empty if all are 1.
  // By commodity, then stage: the factors' covariance, as a packed triangle.
  std::vector<Matrix> covariances_;
  Matrix mixing_;                                 // From shocks to the factors' moves.
  std::vector<std::pair<int, int>> used_shocks_;  // By factor: the first, and how many.
};

}  // namespace pathwise
