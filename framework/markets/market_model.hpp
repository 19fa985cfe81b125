// What the built-in price models share: today's curves, discount factors, a history, and paths
// that are made one step at a time.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "markets/calibrated.hpp"
#include "markets/calibration/returns.hpp"
#include "pathwise/dynamics.hpp"
#include "pathwise/plugin.hpp"
#include "readers/curves/curves.hpp"

namespace pathwise {

class MarketModel : public PriceModel,
                    public SingleStep,
                    public Calibrated,
                    public QuotedContracts {
 public:
  [[nodiscard]] std::vector<std::string> commodities() const final { return commodities_; }
  [[nodiscard]] double initial_forward(int commodity, int delivery) const final {
    return curves_.prices[commodity][delivery];
  }
  [[nodiscard]] double discount(int stage) const final { return curves_.discount[stage]; }
  void simulate(Rows<const double> normals, std::span<const WritableCurves> curves) const final;
  [[nodiscard]] std::span<const ForwardContract> contracts(int commodity) const final {
    return curves_.contracts[commodity];
  }
  [[nodiscard]] const Calibration& calibration() const final { return calibration_; }
  [[nodiscard]] MarketExport exported() const override;
  [[nodiscard]] const void* capability(std::string_view name) const override;

 protected:
  /// A model's own options, between those of its curves and of its history.
  static std::vector<Option> with_market_options(std::vector<Option> own);

  /// The commodities that have a history.
  static std::vector<std::string> names_in_history(const Value& options);

  MarketModel(const Setup& setup, std::vector<std::string> commodities);

  [[nodiscard]] const InitialCurves& initial_curves() const { return curves_; }

  /// Null without a history, and after record_fit().
  [[nodiscard]] const Returns* returns() const { return returns_ ? &*returns_ : nullptr; }

  /// A model that has returns() calls this once. See Calibration for the arguments.
  void record_fit(const Setup& setup, Matrix fitted, Value parameters, const Remarks& remarks);

 private:
  std::vector<std::string> commodities_;
  InitialCurves curves_;
  std::optional<Returns> returns_;
  Calibration calibration_;
  Value options_;                   // These two are kept only with a history,
  std::vector<std::string> dates_;  // for exported().
};

}  // namespace pathwise
