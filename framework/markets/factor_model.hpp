// The engine of the models whose curves follow from a few factors per commodity.
//
// log F(t,T) = log F(0,T) + sum of weight(T) exp(-mean_reversion (T - t)) X(t) - variance / 2.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "markets/factor.hpp"
#include "markets/lognormal_model.hpp"
#include "numerics/fading_factors.hpp"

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

class FactorModel : public LognormalModel, public FadingFactors {
 public:
  [[nodiscard]] int shocks() const final { return mixing_.columns(); }
  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const final;
  void loadings(int stage, int commodity, int delivery, std::span<double> out) const final;

  [[nodiscard]] std::span<const double> decays() const final { return step_decays_; }
  [[nodiscard]] Rows<const double> mixing() const final { return mixing_; }
  void weights(int commodity, int delivery, std::span<double> out) const final;

  [[nodiscard]] const void* capability(std::string_view name) const final;

  static constexpr int kMostFactors = 20;  ///< Of one commodity.

 protected:
  FactorModel(const Setup& setup, const FactorSettings& settings);

 private:
  static std::vector<std::string> read_commodities(const Value& options,
                                                   const FactorSettings& settings);
  void read_factors(const Setup& setup, const FactorSettings& settings);
  void complete_parameters(const Setup& setup, const FactorSettings& settings);
  void tabulate(const Horizon& horizon);
  void factorise_step();

  [[nodiscard]] std::span<const Factor> factors_of(int commodity) const;
  /// Of two factors, `stages` after they were known.
  [[nodiscard]] double covariance(int i, int j, int stages) const;
  [[nodiscard]] double weight(int factor, int delivery) const {
    return weights_[factor].empty() ? 1 : weights_[factor][delivery];
  }

  double step_;  // In years.
  std::vector<Factor> factors_;
  std::vector<int> firsts_{0};  // By commodity: its first factor. Then their number.
  Matrix correlations_;
  std::vector<double> step_decays_;           // By factor.
  Matrix decays_;                             // By stages ahead, then factor.
  std::vector<std::vector<double>> weights_;  // By factor, then delivery; empty if all are 1.
  std::vector<Matrix> spreads_;  // By commodity, then stage: a triangle of its factors' covariance.
  Matrix mixing_;                // From shocks to the factors' moves.
};

}  // namespace pathwise
