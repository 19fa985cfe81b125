// Toolkit: bases of price models. They read today's curves, fit a history, and make whole paths out
// of single steps.
//
// - A MarketModel gives shocks() and the three functions of SingleStep, in dynamics.hpp. Its state
//   starts at zero, and each forward price must be a martingale, which `runexp --verify` tests.
// - A FactorModel only says how its settings spell the factors.
// - One that adds a capability passes all other names on to its base.
#pragma once

#include <cmath>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pathwise/dynamics.hpp"
#include "pathwise/toolkit/curves.hpp"

namespace pathwise {

class FactorEngine;
class MarketData;

class MarketModel : public PriceModel, public SingleStep {
 public:
  ~MarketModel() override;

  [[nodiscard]] std::vector<std::string> commodities() const final;
  [[nodiscard]] double initial_forward(int commodity, int delivery) const final {
    return curves_.prices[commodity][delivery];
  }
  [[nodiscard]] double discount(int stage) const final { return curves_.discount[stage]; }
  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const final;

  [[nodiscard]] const void* capability(std::string_view name) const override;

 protected:
  /// A model's own options, after curve_options().
  static std::vector<Option> with_curve_options(std::vector<Option> own);
  /// The same with those of a history, for a FactorModel or one that calls take_loadings().
  static std::vector<Option> with_history_options(std::vector<Option> own);
  /// The commodities that have a history.
  static std::vector<std::string> names_in_history(const Value& options);
  /// The declarations of `loadings` and `factors`.
  static Option loadings_option();
  static Option factors_option();

  MarketModel(const Setup& setup, std::vector<std::string> commodities,
              Signs signs = Signs::by_dynamics);

  [[nodiscard]] const ForwardCurves& initial_curves() const { return curves_; }

  /// From the file `loadings`, or else the principal components of the history: so many `factors`,
  /// for the experiment's steps. Call it once, in the constructor.
  Loadings take_loadings(const Setup& setup);

 private:
  friend class FactorModel;

  std::unique_ptr<MarketData> data_;
  const ForwardCurves& curves_;
};

/// Stands for a parameter until a history or its default supplies it.
inline constexpr double kLeftOut = std::numeric_limits<double>::quiet_NaN();

inline bool is_left_out(double parameter) { return std::isnan(parameter); }

/// `table` may be null.
inline double parameter_in(const Value* table, std::string_view name) {
  const Value* entry = table != nullptr ? table->find(name) : nullptr;
  return entry != nullptr ? entry->number : kLeftOut;
}

/// They come at any time, and their size J is normal.
struct Jumps {
  double per_year = 0;
  double mean = 0;
  double deviation = 0;

  /// What they add to the variance, per year.
  [[nodiscard]] double variance() const { return per_year * (mean * mean + deviation * deviation); }
};

/// One source of a commodity's moves: dX = -mean_reversion X dt + volatility dW + J dN.
struct Factor {
  std::string name;  ///< Without its commodity's.
  double volatility = kLeftOut;
  double mean_reversion = kLeftOut;
  int peak_month = 0;            ///< 1 to 12, or 0 for none.
  std::vector<double> by_month;  ///< Twelve numbers, or none.
  Jumps jumps;
  int commodity = 0;  ///< Set by the model.

  [[nodiscard]] bool is_seasonal() const { return peak_month != 0 || !by_month.empty(); }
};

/// How many jumps in that time are still felt at its end, on average.
double jumps_felt(const Factor& factor, double years);

/// How a plugin's settings spell the factors.
struct FactorSettings {
  const char* key;          ///< Of the table that has an entry per commodity.
  const char* fixed_price;  ///< Such an entry for a price that does not move.
  /// From an entry, which may be null with a history. Throws InputError.
  std::vector<Factor> (*read)(const Setup& setup, const Value* entry);
  /// The entries of such an entry.
  std::vector<Value> (*write)(std::span<const Factor> factors);
};

/// The sum over a commodity's factors of weight(T) exp(-mean_reversion (T - t)) X(t) moves
/// log F(t,T), or under normal dynamics F(t,T) itself. What is left out is fitted to a history.
class FactorModel : public MarketModel {
 public:
  ~FactorModel() override;

  [[nodiscard]] int shocks() const final;
  [[nodiscard]] int state_size() const final;
  void step(int stage, Rows<const double> normals, Rows<double> state) const final;
  void write_curves(Rows<const double> state, const WritableCurves& curves) const final;

  [[nodiscard]] const void* capability(std::string_view name) const override;

 protected:
  /// The declaration of `correlations`.
  static Option correlations_option();

  FactorModel(const Setup& setup, const FactorSettings& settings);

 private:
  std::unique_ptr<const FactorEngine> engine_;
};

}  // namespace pathwise
