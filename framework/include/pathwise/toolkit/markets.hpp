// Toolkit: base classes of price models. They read today's curves, calibrate to a history, and
// build whole paths from single steps.
//
// - A MarketModel gives shocks() and the three functions of SingleStep, in dynamics.hpp. Its state
//   starts at zero, and each forward price must be a martingale, which `runexp --verify` tests.
// - A FactorModel only says how to read its factors from its settings, and how to write them back.
// - A model that overrides capability() must pass the names it does not know to its base class.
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
  /// Gives curve_options(), followed by the model's `own`.
  static std::vector<Option> with_curve_options(std::vector<Option> own);
  /// Also adds the options of a history, for a FactorModel or a model that calls take_loadings().
  static std::vector<Option> with_history_options(std::vector<Option> own);
  /// The commodities that have a history of futures prices.
  static std::vector<std::string> names_in_history(const Value& options);
  /// The declarations of `loadings` and `factors`.
  static Option loadings_option();
  static Option factors_option();

  MarketModel(const Setup& setup, std::vector<std::string> commodities,
              Signs signs = Signs::by_dynamics);

  [[nodiscard]] const ForwardCurves& initial_curves() const { return curves_; }

  /// Gives the first `factors` loadings, scaled to the experiment's steps. They come from the file
  /// `loadings`, or else from the history's principal components. Call it once, in the constructor.
  Loadings take_loadings(const Setup& setup);

 private:
  friend class FactorModel;

  std::unique_ptr<MarketData> data_;
  const ForwardCurves& curves_;
};

/// Marks a parameter that the user left out, until calibration or a default supplies it.
inline constexpr double kLeftOut = std::numeric_limits<double>::quiet_NaN();

inline bool is_left_out(double parameter) { return std::isnan(parameter); }

/// Gives the number `name` in `table`, or kLeftOut if it is missing or `table` is null.
inline double parameter_in(const Value* table, std::string_view name) {
  const Value* entry = table != nullptr ? table->find(name) : nullptr;
  return entry != nullptr ? entry->number : kLeftOut;
}

/// A compound Poisson process whose jump size J is normal, as in Merton's model.
struct Jumps {
  double per_year = 0;
  double mean = 0;
  double deviation = 0;

  /// The variance that the jumps add per year.
  [[nodiscard]] double variance() const { return per_year * (mean * mean + deviation * deviation); }
};

/// One source of a commodity's moves: dX = -mean_reversion X dt + volatility dW + J dN.
struct Factor {
  std::string name;  ///< Such as "short", without the commodity.
  double volatility = kLeftOut;
  double mean_reversion = kLeftOut;
  int peak_month = 0;            ///< 1 to 12 for a cosine season that peaks then, or 0.
  std::vector<double> by_month;  ///< Twelve weights by month of delivery, or none.
  Jumps jumps;
  int commodity = 0;            ///< Set by the model.
  std::vector<double> by_hour;  ///< 24 weights by the local hour of delivery, or none.

  [[nodiscard]] bool is_seasonal() const { return peak_month != 0 || !by_month.empty(); }
  [[nodiscard]] bool has_weights() const { return is_seasonal() || !by_hour.empty(); }
};

/// The mean number of jumps within `years` that have not yet decayed to nothing at its end.
double jumps_felt(const Factor& factor, double years);

/// How a plugin reads its factors from its settings, and writes them back.
struct FactorSettings {
  const char* key;          ///< The name of the table that has an entry per commodity.
  const char* fixed_price;  ///< For messages: the entry of a price that does not move.
  /// Reads one commodity's entry, which may be null if it has a history. Throws InputError.
  std::vector<Factor> (*read)(const Setup& setup, const Value* entry);
  /// The inverse of `read`: gives the contents of one commodity's entry.
  std::vector<Value> (*write)(std::span<const Factor> factors);
};

/// The sum over a commodity's factors of weight(T) exp(-mean_reversion (T - t)) X(t) moves log
/// F(t,T), or under normal dynamics F(t,T) itself. Parameters that are left out are calibrated.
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
  /// The declarations of `spot_history` and its window. They are for a model whose
  /// FactorSettings::write takes any number of factors, with their weights and jumps.
  static std::vector<Option> spot_history_options();

  FactorModel(const Setup& setup, const FactorSettings& settings);

 private:
  std::unique_ptr<const FactorEngine> engine_;
};

}  // namespace pathwise
