// The engine of the models whose curves follow from a few factors per commodity.
//
// The sum of weight(T) exp(-mean_reversion (T - t)) X(t) moves log F(t,T), or under normal dynamics
// F(t,T) itself. A drift keeps each forward price a martingale.
#pragma once

#include <array>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "markets/factor.hpp"
#include "markets/jumps/jump_process.hpp"
#include "markets/market_model.hpp"

namespace pathwise {

/// How a plugin's settings spell the factors.
struct FactorSettings {
  const char* key;          ///< Of the table that has an entry per commodity.
  const char* fixed_price;  ///< Such an entry for a price that does not move.
  /// From an entry, which may be null with a history. Throws InputError.
  std::vector<Factor> (*read)(const Setup& setup, const Value* entry);
  /// The entries of such an entry.
  std::vector<Value> (*write)(std::span<const Factor> factors);
};

class FactorModel : public MarketModel,
                    public FactorDynamics,
                    public GaussianLogPrices,
                    public SpotSensitivity {
 public:
  [[nodiscard]] int shocks() const final { return mixing_.columns(); }
  [[nodiscard]] int state_size() const final { return count_of(factors_); }
  void step(int stage, Rows<const double> normals, Rows<double> state) const final;
  void write_curves(Rows<const double> state, const WritableCurves& curves) const final;

  [[nodiscard]] bool is_normal(int commodity) const final { return is_normal_[commodity]; }
  [[nodiscard]] double mean_level(int stage, int commodity, int delivery) const final;
  void weights(int commodity, int delivery, std::span<double> out) const final;
  [[nodiscard]] std::span<const double> decays() const final { return step_decays_; }
  [[nodiscard]] Rows<const double> mixing() const final { return mixing_; }
  [[nodiscard]] Mixture jumps(int factor, int steps) const final;

  void loadings(int stage, int commodity, int delivery, std::span<double> out) const final;
  void spot_sensitivity(const Curves& curves, Rows<double> out) const final;

  [[nodiscard]] const void* capability(std::string_view name) const final;

  static constexpr int kMostFactors = 20;  ///< Of one commodity.

 protected:
  FactorModel(const Setup& setup, const FactorSettings& settings);

 private:
  using Effects = std::array<double, kMostFactors>;  // By factor of one commodity.

  static std::vector<std::string> read_commodities(const Value& options,
                                                   const FactorSettings& settings);
  void read_factors(const Setup& setup, const FactorSettings& settings);
  void complete_parameters(const Setup& setup, const FactorSettings& settings);
  void tabulate(const Horizon& horizon);
  void add_jumps(const Value& options, const FactorSettings& settings, int stages);
  void warn_of_slips(const Setup& setup) const;
  void factorise_step();

  [[nodiscard]] std::span<const Factor> factors_of(int commodity) const;
  /// Writes how each factor moves a price's level, and gives the drift of a log price so far.
  double effects_on(int stage, int commodity, int delivery, Effects& effects) const;
  /// Of two factors' Brownian parts, `stages` after they were known.
  [[nodiscard]] double covariance(int i, int j, int stages) const;
  [[nodiscard]] double weight(int factor, int delivery) const {
    return weights_[factor].empty() ? 1 : weights_[factor][delivery];
  }

  double step_;  // In years.
  std::vector<Factor> factors_;
  std::vector<int> firsts_{0};        // By commodity: its first factor. Then their number.
  std::vector<bool> is_normal_;       // By commodity.
  std::map<int, JumpProcess> jumps_;  // By factor. They take the last shocks.
  Matrix correlations_;
  std::vector<double> step_decays_;           // By factor.
  Matrix decays_;                             // By stages ahead, then factor.
  std::vector<std::vector<double>> weights_;  // By factor, then delivery; empty if all are 1.
  std::vector<Matrix> spreads_;  // By commodity, then stage: a triangle of its factors' covariance.
  Matrix mixing_;                // From shocks to the factors' moves.
  std::vector<std::pair<int, int>> used_shocks_;  // By factor: the first, and how many.
};

}  // namespace pathwise
